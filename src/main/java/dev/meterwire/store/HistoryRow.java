package dev.meterwire.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** A row of any {@link HistoryTable}, with a checksum that holds. */
record HistoryRow(long firstTs, List<String> names, RowReader body) {
    /** From the columns first_ts, shape and body. Empty if it is damaged, which leaves a gap in the history. */
    static Optional<HistoryRow> read(ResultSet row, PointNameLists nameLists) throws SQLException {
        long firstTs = row.getLong(1);
        Optional<List<String>> names = nameLists.namesOf(row.getLong(2));
        return RowReader.of(row.getBytes(3))
                .flatMap(body -> names.filter(list -> body.whole() == list.hashCode())
                        .map(list -> new HistoryRow(firstTs, list, body)));
    }

    /** Begins a body. It repeats a hash of the names, so that a damaged shape cannot give a value to another point. */
    static RowWriter newBody(List<String> names) {
        return new RowWriter().whole(names.hashCode());
    }

    List<Sample> samples(String device) {
        return SampleBlock.decode(device, firstTs, names, body.copy());
    }

    Tallies tallies() {
        return Tallies.decode(firstTs, names, body.copy());
    }
}
