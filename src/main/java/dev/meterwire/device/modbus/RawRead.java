package dev.meterwire.device.modbus;

import static java.util.Objects.requireNonNull;

import dev.meterwire.device.Channel;
import dev.meterwire.event.Action;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Reason;
import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.ModbusUnit;
import io.vertx.core.Future;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The action behind {@code meterwire read --registers}: the words at any addresses, named like {@code holding 100}. On
 * some instruments a read clears a register, so only the command line may ask for what the profile does not list.
 */
record RawRead(Profile profile, Numbering numbering, AddressRange range) {
    private static final String FIRST = "first";
    private static final String COUNT = "count";
    private static final String TABLE = "table";

    static final Action ACTION = new Action(
            "read_registers",
            Action.Effect.COMMISSIONS,
            List.of(
                    Point.integer(FIRST, "", "The first address").range(0, Numbering.LARGEST),
                    Point.integer(COUNT, "", "How many").range(1, ModbusUnit.MAX_REGISTERS),
                    Point.choice(TABLE, Table.KEYS, "By default, the one in which the profile has these addresses")),
            Set.of(FIRST, COUNT),
            false,
            "Read registers as they stand");

    /** @throws Rejection if there are no such addresses */
    static RawRead of(Profile profile, Map<String, Value> arguments) {
        int first = (int) requireNonNull(arguments.get(FIRST)).number().orElseThrow();
        int count = (int) requireNonNull(arguments.get(COUNT)).number().orElseThrow();
        Value named = arguments.get(TABLE);
        List<Table> tables = named == null
                ? List.of(Table.HOLDING, Table.INPUT)
                : List.of(Table.valueOf(named.display().toUpperCase(Locale.ROOT)));
        // A number that the profile's own numbering cannot mean is taken as the wire has it.
        List<RawRead> meanings = Stream.of(profile.numbering(), Numbering.WIRE)
                .map(numbering -> tables.stream()
                        .flatMap(table -> numbering.address(table, first).stream()
                                .filter(address -> address + count <= Table.ADDRESSES)
                                .mapToObj(address ->
                                        new RawRead(profile, numbering, new AddressRange(table, address, count))))
                        .toList())
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElseThrow(() -> new Rejection(Reason.OUT_OF_RANGE, "addresses go from 0 to 65535"));
        return meanings.stream()
                .filter(read -> read.declared().anyMatch(read.range()::overlaps))
                .findFirst()
                .orElse(meanings.get(0));
    }

    Future<Outcome> run(Channel channel, ModbusUnit unit) {
        List<MappedPoint.Source> sources = IntStream.range(range.first(), range.end())
                .mapToObj(this::source)
                .toList();
        Set<AddressRange> wanted =
                sources.stream().map(MappedPoint.Source::asked).collect(Collectors.toSet());
        return new RegisterReader(unit, profile.planner(), (refused, answer) -> {})
                .read(channel, wanted)
                .map(image -> {
                    Map<String, Value> words = new LinkedHashMap<>();
                    for (MappedPoint.Source source : sources) {
                        Quality refusal = image.refusal(source);
                        words.put(
                                range.table().keyword() + " "
                                        + numbering.number(
                                                range.table(),
                                                source.registers().first()),
                                refusal != null
                                        ? Value.fault(refusal)
                                        : Value.of(Bytes.word(image.registers(source), 0)));
                    }
                    return Outcome.applied("read " + range.inWords(), words);
                });
    }

    /** An instrument may refuse half of a number or a part of a block, so what the profile declares is asked whole. */
    private MappedPoint.Source source(int address) {
        AddressRange one = new AddressRange(range.table(), address, 1);
        return new MappedPoint.Source(
                one, declared().filter(known -> known.contains(one)).findFirst().orElse(one));
    }

    private Stream<AddressRange> declared() {
        return Stream.concat(
                profile.planner().blocks().stream(),
                profile.readable().stream()
                        .map(MappedPoint::source)
                        .filter(Objects::nonNull)
                        .map(MappedPoint.Source::asked));
    }
}
