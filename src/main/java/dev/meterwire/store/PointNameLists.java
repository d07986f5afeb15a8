package dev.meterwire.store;

import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The lists of point names that rows have, stored once in the table {@code shapes} and not in every row. */
final class PointNameLists {
    private final Database database;
    private final Map<List<String>, Long> ids = new HashMap<>();
    private final Map<Long, List<String>> names = new HashMap<>();
    private long lastId;

    PointNameLists(Database database) throws SQLException {
        this.database = database;
        loadNew();
    }

    /** Learns those that another connection has added. */
    void loadNew() throws SQLException {
        database.query(
                "SELECT id, body FROM shapes WHERE id > ? ORDER BY id",
                row -> {
                    lastId = row.getLong(1);
                    RowReader.of(row.getBytes(2)).ifPresent(body -> remember(lastId, body.texts()));
                },
                lastId);
    }

    long idOf(List<String> points) throws SQLException {
        Long known = ids.get(points);
        if (known != null) {
            return known;
        }
        database.update(
                "INSERT INTO shapes VALUES (?, ?)",
                lastId + 1,
                new RowWriter().texts(points).finish());
        remember(++lastId, points);
        return lastId;
    }

    /** Empty if that list's row was damaged. */
    Optional<List<String>> namesOf(long id) {
        return Optional.ofNullable(names.get(id));
    }

    private void remember(long id, List<String> points) {
        ids.put(points, id);
        names.put(id, points);
    }
}
