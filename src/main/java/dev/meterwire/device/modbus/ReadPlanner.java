package dev.meterwire.device.modbus;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Groups the ranges that are wanted into as few requests as the profile allows.
 *
 * @param maxGap how many unwanted addresses in a row a request may cross
 * @param maxRegisters the most that one request may ask for
 * @param blocks each is asked for whole, and alone
 * @param unreadable no request crosses these
 */
record ReadPlanner(int maxGap, int maxRegisters, List<AddressRange> blocks, List<AddressRange> unreadable) {
    List<ReadBlock> plan(Collection<AddressRange> wanted) {
        return plan(wanted, Set.of(), Set.of());
    }

    /**
     * @param refused further ranges that no request may cross
     * @param starts the ranges that must each start a request
     */
    List<ReadBlock> plan(Collection<AddressRange> wanted, Set<AddressRange> refused, Set<AddressRange> starts) {
        List<AddressRange> barriers = Stream.of(blocks, unreadable, refused)
                .flatMap(Collection::stream)
                .toList();
        List<ReadBlock> requests = new ArrayList<>();
        List<AddressRange> open = new ArrayList<>();
        int end = 0;
        for (AddressRange next : new TreeSet<>(wanted)) {
            if (!open.isEmpty() && (starts.contains(next) || !joins(open.get(0), end, next, barriers))) {
                requests.add(ReadBlock.of(open));
                open.clear();
                end = 0;
            }
            open.add(next);
            end = Math.max(end, next.end());
        }
        if (!open.isEmpty()) {
            requests.add(ReadBlock.of(open));
        }
        return requests;
    }

    private boolean joins(AddressRange lowest, int end, AddressRange next, List<AddressRange> barriers) {
        int longest = next.table().holdsBits() ? Table.MAX_BITS : maxRegisters;
        AddressRange gap = new AddressRange(next.table(), end, next.first() - end);
        return next.table() == lowest.table()
                && gap.count() <= maxGap
                && next.end() - lowest.first() <= longest
                && !blocks.contains(lowest)
                && !blocks.contains(next)
                && (gap.count() <= 0 || barriers.stream().noneMatch(gap::overlaps));
    }
}
