package dev.meterwire.store;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Properties;
import org.sqlite.JDBC;
import org.sqlite.SQLiteErrorCode;

/** The SQLite connection: its settings, and one transaction at a time. */
final class Database implements AutoCloseable {
    /** Every transaction rewrites whole pages, so small ones spare the flash. */
    static final int PAGE_BYTES = 1024;

    private static final byte[] MAGIC = "SQLite format 3\0".getBytes(US_ASCII);
    private static final int USER_VERSION_OFFSET = 60;

    interface RowHandler {
        void read(ResultSet row) throws SQLException;
    }

    private final Connection connection;
    private final Map<String, PreparedStatement> statements = new HashMap<>();

    private Database(Connection connection) {
        this.connection = connection;
    }

    /** @throws StoreException if a later release wrote it */
    static Database open(Path file, StoreConfig config) throws SQLException {
        // Opening alone may change the files, so the header is read first.
        requireKnown(file, versionInHeader(file));
        if (Files.exists(file.resolveSibling(file.getFileName() + "-wal")) && Files.exists(file)) {
            try (Database unfinished = connect(file, "?mode=ro")) {
                requireKnown(file, unfinished.version());
            }
        }
        Database database = connect(file, "");
        try {
            database.prepare(config);
            return database;
        } catch (SQLException | RuntimeException e) {
            database.close();
            throw e;
        }
    }

    /**
     * For reading beside an agent, or without one.
     *
     * @throws StoreException if a later release wrote it
     */
    static Database openReadOnly(Path file) throws SQLException {
        try {
            return openReadOnly(file, "?mode=ro");
        } catch (SQLException failure) {
            if (isDamage(failure) || Files.exists(file.resolveSibling(file.getFileName() + "-wal"))) {
                throw failure;
            }
            // SQLite cannot make its lock files in this folder. There is no log, so no agent has the database open.
            return openReadOnly(file, "?immutable=1");
        }
    }

    private static Database openReadOnly(Path file, String options) throws SQLException {
        Database database = connect(file, options);
        try {
            requireKnown(file, database.version());
            database.execute("PRAGMA cache_size = -256");
            database.connection.setAutoCommit(false);
            return database;
        } catch (SQLException | RuntimeException e) {
            database.close();
            throw e;
        }
    }

    static boolean isFull(SQLException failure) {
        return code(failure) == SQLiteErrorCode.SQLITE_FULL.code;
    }

    /** A plain error from statements that are known to be right means that the tables are not as they should be. */
    static boolean isDamage(SQLException failure) {
        return code(failure) == SQLiteErrorCode.SQLITE_CORRUPT.code
                || code(failure) == SQLiteErrorCode.SQLITE_NOTADB.code
                || (code(failure) == SQLiteErrorCode.SQLITE_ERROR.code
                        && String.valueOf(failure.getMessage())
                                .matches("(?s).*(no such|already exists|unsupported file).*"));
    }

    /** The format of its tables; 0 if it has none. */
    long version() throws SQLException {
        return number("PRAGMA user_version");
    }

    int update(String sql, Object... parameters) throws SQLException {
        return bind(sql, parameters).executeUpdate();
    }

    void query(String sql, RowHandler reader, Object... parameters) throws SQLException {
        try (ResultSet rows = bind(sql, parameters).executeQuery()) {
            while (rows.next()) {
                reader.read(rows);
            }
        }
    }

    /** The first column of the first row; 0 if there is none, or it is null. */
    long number(String sql, Object... parameters) throws SQLException {
        return optionalNumber(sql, parameters).orElse(0);
    }

    /** The first column of the first row, if there is a row. */
    OptionalLong optionalNumber(String sql, Object... parameters) throws SQLException {
        try (ResultSet rows = bind(sql, parameters).executeQuery()) {
            return rows.next() ? OptionalLong.of(rows.getLong(1)) : OptionalLong.empty();
        }
    }

    long fileBytes() throws SQLException {
        return number("PRAGMA page_count") * PAGE_BYTES;
    }

    /** Folds the write-ahead log into the database, and says whether that worked. */
    boolean checkpoint() {
        return checkpoint("RESTART");
    }

    /** Folds the write-ahead log in and gives its room back to the disk, if that can be done. */
    void emptyLog() {
        checkpoint("TRUNCATE");
    }

    private boolean checkpoint(String mode) {
        try {
            commit();
            return number("PRAGMA wal_checkpoint(" + mode + ")") == 0;
        } catch (SQLException e) {
            rollback();
            return false;
        }
    }

    long bytesInUse() throws SQLException {
        return fileBytes() - number("PRAGMA freelist_count") * PAGE_BYTES;
    }

    /** Past this size a write fails as it would on a full disk. The file never shrinks below what it is. */
    void limit(long bytes) throws SQLException {
        execute("PRAGMA max_page_count = " + Math.max(1, Math.min(bytes / PAGE_BYTES, Integer.MAX_VALUE)));
    }

    void commit() throws SQLException {
        connection.commit();
    }

    /** Makes the connection usable again after any failure. */
    void rollback() {
        // The driver closes a statement that fails.
        for (PreparedStatement statement : statements.values()) {
            quietly(statement::close);
        }
        statements.clear();
        // SQLite may have rolled back by itself, and then the driver does not begin the next transaction.
        quietly(() -> execute("ROLLBACK"));
        quietly(() -> execute("BEGIN"));
    }

    @Override
    public void close() {
        quietly(connection::close);
    }

    private static Database connect(Path file, String options) throws SQLException {
        Properties settings = new Properties();
        settings.setProperty("jdbc.get_generated_keys", "false");
        return new Database(JDBC.createConnection("jdbc:sqlite:" + file.toUri() + options, settings));
    }

    private void prepare(StoreConfig config) throws SQLException {
        execute("PRAGMA page_size = " + PAGE_BYTES);
        execute("PRAGMA journal_mode = WAL");
        execute("PRAGMA synchronous = " + (config.sync().isZero() ? "FULL" : "NORMAL"));
        execute("PRAGMA wal_autocheckpoint = " + config.logBytes() / PAGE_BYTES);
        execute("PRAGMA cache_size = -512");
        execute("PRAGMA temp_store = MEMORY");
        execute("PRAGMA secure_delete = OFF");
        connection.setAutoCommit(false);
        if (version() == 0) {
            Schema.create(this);
        }
        commit();
    }

    private static long versionInHeader(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] header = in.readNBytes(USER_VERSION_OFFSET + Integer.BYTES);
            boolean sqlite = header.length > USER_VERSION_OFFSET + 3
                    && Arrays.equals(header, 0, MAGIC.length, MAGIC, 0, MAGIC.length);
            return sqlite ? ByteBuffer.wrap(header).getInt(USER_VERSION_OFFSET) : 0;
        } catch (IOException absentOrUnreadable) {
            return 0;
        }
    }

    private static void requireKnown(Path file, long version) {
        if (version > Schema.VERSION) {
            throw StoreException.refusal(
                    "%s has format %d, from a later meterwire; this one reads up to %d. It was left untouched: run the later release, or use another data_dir"
                            .formatted(file, version, Schema.VERSION));
        }
    }

    void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    private PreparedStatement bind(String sql, Object... parameters) throws SQLException {
        PreparedStatement statement = statements.get(sql);
        if (statement == null) {
            statement = connection.prepareStatement(sql);
            statements.put(sql, statement);
        }
        for (int index = 0; index < parameters.length; index++) {
            statement.setObject(index + 1, parameters[index]);
        }
        return statement;
    }

    private static int code(SQLException failure) {
        return failure.getErrorCode() & 0xFF;
    }

    private interface Step {
        void run() throws SQLException;
    }

    private static void quietly(Step step) {
        try {
            step.run();
        } catch (SQLException e) {
            // Cleaning up after a failure that has been reported; if it matters, the next use fails too.
        }
    }
}
