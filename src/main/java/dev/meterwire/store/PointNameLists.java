package dev.meterwire.store;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The lists of point names that readings and archive records have, stored once and not in every row. */
final class PointNameLists {
    private final Database database;
    private final Map<List<String>, Long> ids = new HashMap<>();
    private final Map<Long, List<String>> names = new HashMap<>();

    PointNameLists(Database database) throws SQLException {
        this.database = database;
        database.query("SELECT id, body FROM shapes", row -> {
            long id = row.getLong(1);
            RowReader.of(row.getBytes(2))
                    .ifPresent(body -> remember(
                            id, Stream.generate(body::text).limit(body.whole()).toList()));
        });
    }

    long idOf(Set<String> points) throws SQLException {
        List<String> shape = new ArrayList<>(points);
        Long known = ids.get(shape);
        if (known != null) {
            return known;
        }
        long id = database.number("SELECT max(id) FROM shapes") + 1;
        RowWriter body = new RowWriter().whole(shape.size());
        shape.forEach(body::text);
        database.update("INSERT INTO shapes VALUES (?, ?)", id, body.finish());
        remember(id, shape);
        return id;
    }

    /** Empty if that shape's row was damaged. */
    Optional<List<String>> namesOf(long id) {
        return Optional.ofNullable(names.get(id));
    }

    private void remember(long id, List<String> shape) {
        ids.put(shape, id);
        names.put(id, shape);
    }
}
