package dev.meterwire.device.modbus;

import dev.meterwire.device.Channel;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.event.Quality;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * Reads ranges of addresses in as few requests as it can, and learns which of them the instrument refuses.
 *
 * <p>A refused request is halved until the range at fault stands alone. That range is then left out of the long reads,
 * and tried again by itself at growing intervals. If both halves of a refused request are answered, the fault was its
 * length or a gap that it crossed, and the request stays split for an hour.
 */
final class RegisterReader {
    private static final Duration FIRST_RETRY = Duration.ofSeconds(10);
    private static final Duration LAST_RETRY = Duration.ofMinutes(10);
    private static final Duration SPLIT_LIFE = Duration.ofHours(1);

    /** Exceptions up to this one can be about an address. The later ones are about the moment, or about a gateway. */
    private static final int DEVICE_FAILURE = 4;

    private record Refusal(Throwable cause, Duration interval, long retryAt) {
        Quality quality() {
            return ExchangeException.isRefusal(cause, DEVICE_FAILURE) ? Quality.DEVICE_FAULT : Quality.NOT_MEASURING;
        }
    }

    private record Planned(ReadBlock block, Request request) {}

    private final ModbusUnit unit;
    private final ReadPlanner planner;
    private final BiConsumer<AddressRange, String> onRefusal;
    private final Map<AddressRange, Refusal> refusals = new HashMap<>();
    private final Set<AddressRange> splits = new HashSet<>();
    private long splitsExpireAt;
    private boolean gaveNothing;

    /** Nearly every poll wants what the last one did, so its plan is kept until something is learnt. */
    private Set<AddressRange> plannedFor = Set.of();

    private List<Planned> plan = List.of();

    /** @param onRefusal gets each range that is found to be refused, with the instrument's answer */
    RegisterReader(ModbusUnit unit, ReadPlanner planner, BiConsumer<AddressRange, String> onRefusal) {
        this.unit = unit;
        this.planner = planner;
        this.onRefusal = onRefusal;
    }

    /** Fails if a request goes unanswered, or if the instrument gives no register at all. */
    Future<RegisterImage> read(Channel channel, Set<AddressRange> wanted) {
        long now = channel.clock().nanos();
        if (!splits.isEmpty() && now - splitsExpireAt >= 0) {
            splits.clear();
            plannedFor = Set.of();
        }
        RegisterImage image = new RegisterImage();
        Future<?> chain = Future.succeededFuture();
        for (Planned next : requests(wanted, now)) {
            chain = chain.compose(earlier -> read(channel, next, image));
        }
        return chain.compose(done -> finish(channel, wanted, image));
    }

    /** Whether the range is being left out of the reads. */
    boolean isRefused(AddressRange range) {
        return refusals.containsKey(range);
    }

    private List<Planned> requests(Set<AddressRange> wanted, long now) {
        if (!wanted.equals(plannedFor)) {
            List<AddressRange> available =
                    wanted.stream().filter(range -> !isRefused(range)).toList();
            plan = planner.plan(available, refusals.keySet(), splits).stream()
                    .map(this::planned)
                    .toList();
            plannedFor = wanted;
        }
        if (refusals.isEmpty()) {
            return plan;
        }
        List<Planned> requests = new ArrayList<>(plan);
        // With nothing else to ask, the next in turn is asked early. One a poll is enough to notice a return.
        refusals.entrySet().stream()
                .filter(refusal -> wanted.contains(refusal.getKey()))
                .min(Comparator.comparingLong(refusal -> refusal.getValue().retryAt() - now))
                .filter(refusal -> plan.isEmpty() || now - refusal.getValue().retryAt() >= 0)
                .ifPresent(refusal -> requests.add(planned(ReadBlock.of(List.of(refusal.getKey())))));
        return requests;
    }

    /** Says whether the request was answered as it stood. */
    private Future<Boolean> read(Channel channel, Planned planned, RegisterImage image) {
        ReadBlock block = planned.block();
        return channel.ask(planned.request()).transform(reply -> {
            if (reply.succeeded()) {
                byte[] registers = block.range().asRegisters(reply.result());
                for (AddressRange part : block.parts()) {
                    image.put(part, block.range().slice(registers, part));
                    if (refusals.remove(part) != null) {
                        plannedFor = Set.of();
                    }
                }
                return Future.succeededFuture(true);
            }
            if (!isAboutAnAddress(reply.cause())) {
                return Future.failedFuture(reply.cause());
            }
            plannedFor = Set.of();
            if (block.parts().size() == 1) {
                refuse(block.range(), reply.cause(), channel.clock().nanos());
                return Future.succeededFuture(false);
            }
            return readHalves(channel, block, image).map(false);
        });
    }

    private Future<Boolean> readHalves(Channel channel, ReadBlock block, RegisterImage image) {
        ReadBlock upper = block.upperHalf();
        return read(channel, planned(block.lowerHalf()), image)
                .compose(lowerAnswered -> read(channel, planned(upper), image).map(upperAnswered -> {
                    if (lowerAnswered && upperAnswered) {
                        splits.add(upper.parts().get(0));
                        splitsExpireAt = channel.clock().nanos() + SPLIT_LIFE.toNanos();
                    }
                    return upperAnswered;
                }));
    }

    private void refuse(AddressRange range, Throwable cause, long now) {
        Refusal earlier = refusals.get(range);
        Duration interval = earlier == null
                ? FIRST_RETRY
                : Collections.min(List.of(earlier.interval().multipliedBy(4), LAST_RETRY));
        refusals.put(range, new Refusal(cause, interval, now + interval.toNanos()));
    }

    private Future<RegisterImage> finish(Channel channel, Set<AddressRange> wanted, RegisterImage image) {
        if (image.isEmpty()) {
            gaveNothing = true;
            return Future.failedFuture(refusals.entrySet().stream()
                    .min(Map.Entry.comparingByKey())
                    .orElseThrow()
                    .getValue()
                    .cause());
        }
        if (gaveNothing) {
            // Refusing everything was a state that has passed, as while it starts up, and says nothing of its
            // addresses.
            gaveNothing = false;
            refusals.clear();
            plannedFor = Set.of();
            return read(channel, wanted);
        }
        refusals.forEach((range, refusal) -> {
            image.refuse(range, refusal.quality());
            onRefusal.accept(range, Words.cause(refusal.cause()));
        });
        return Future.succeededFuture(image);
    }

    private Planned planned(ReadBlock block) {
        return new Planned(block, block.range().read(unit));
    }

    private static boolean isAboutAnAddress(Throwable failure) {
        return IntStream.rangeClosed(1, DEVICE_FAILURE).anyMatch(code -> ExchangeException.isRefusal(failure, code));
    }
}
