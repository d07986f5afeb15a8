package dev.meterwire.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.Typed;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@link StoreMetadata} as the database holds it. Each value has a checksum, since a cursor with a flipped bit could skip readings. */
final class MetadataTable {
    private static final Logger LOG = LoggerFactory.getLogger(Store.class);

    private MetadataTable() {}

    /** A damaged value is left out. For a cursor, that means that its broker is sent all that the store holds. */
    static void load(Database database, StoreMetadata metadata) throws SQLException {
        database.query("SELECT name, value, checksum FROM marks", row -> {
            String name = String.valueOf(row.getString(1));
            String value = String.valueOf(row.getString(2));
            if (row.getLong(3) == checksum(name, value)) {
                metadata.learn(name, Optional.of(value));
            } else {
                LOG.warn("store: the saved value of {} is damaged, and starts over", Typed.quote(name));
                metadata.damaged(name);
            }
        });
    }

    /** 0 if it is absent or damaged. */
    static long number(Database database, String name) throws SQLException {
        List<Long> found = new ArrayList<>();
        database.query(
                "SELECT value, checksum FROM marks WHERE name = ?",
                row -> {
                    String value = String.valueOf(row.getString(1));
                    if (row.getLong(2) == checksum(name, value)) {
                        found.add(Long.parseLong(value));
                    }
                },
                name);
        return found.isEmpty() ? 0 : found.get(0);
    }

    /** An empty value deletes its row. */
    static void save(Database database, Map<String, Optional<String>> metadata) throws SQLException {
        for (Map.Entry<String, Optional<String>> item : metadata.entrySet()) {
            String name = item.getKey();
            if (item.getValue().isPresent()) {
                String value = item.getValue().get();
                database.update("INSERT OR REPLACE INTO marks VALUES (?, ?, ?)", name, value, checksum(name, value));
            } else {
                database.update("DELETE FROM marks WHERE name = ?", name);
            }
        }
    }

    private static long checksum(String name, String value) {
        CRC32 checksum = new CRC32();
        checksum.update((name + '\0' + value).getBytes(UTF_8));
        return checksum.getValue();
    }
}
