package dev.meterwire.device.vkg2;

import dev.meterwire.device.Channel;
import dev.meterwire.event.Value;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The instrument's archive as it was last found, and how far it has been collected. Collecting and re-reading both go through here. */
final class Archive {
    private static final Logger LOG = LoggerFactory.getLogger(Archive.class);

    /** How far before its new end the archive may have been rewritten, if it was surveyed within that time. */
    private static final Duration WATCHED_MARGIN = Duration.ofHours(1);

    private static final Duration UNWATCHED_MARGIN = Duration.ofDays(1);

    private final Vkg2Client client;
    private final ZoneId zone;
    private Position position;
    private @Nullable ArchiveExtent extent;
    private long surveyedAt;
    private int rewinds;

    Archive(Vkg2Client client, ZoneId zone, Position position) {
        this.client = client;
        this.zone = zone;
        this.position = position;
    }

    /** Finds out whose archive it is and what it spans, and moves the position to fit. Empty if it has no records. */
    Future<Optional<ArchiveExtent>> survey(Channel channel) {
        return client.rereadIdentity(channel)
                .compose(info -> channel.ask(client.requests().interval()))
                .map(data -> {
                    Optional<ArchiveExtent> found =
                            ArchiveExtent.of(data, client.configuration().pipes());
                    found.ifPresentOrElse(
                            dates -> adopt(dates, channel.clock().nanos()),
                            () -> client.faults(channel)
                                    .fault("the end of its archive is not a date; check its clock"));
                    return found;
                })
                .recover(failure -> PartialRead.isHole(failure)
                        ? Future.succeededFuture(Optional.empty())
                        : Future.failedFuture(failure));
    }

    /** Rises whenever dates that were already asked for may hold something new. */
    int rewinds() {
        return rewinds;
    }

    /** The hour after the last record of that kind that was collected. */
    Optional<LocalDateTime> nextHour(ArchiveKind kind) {
        return Optional.ofNullable(position.nextHours().get(kind));
    }

    LocalDateTime firstStart() {
        return position.firstStart(client.configuration().pipes());
    }

    int reportHour() {
        return client.configuration().reportHour();
    }

    /** Reads the iterator's next date and moves it on. Gives the record, if there is one to publish. */
    Future<Optional<Map<String, Value>>> step(
            Channel channel, ArchiveKind kind, ArchiveIterator iterator, LocalDateTime horizon, RecordCounts counts) {
        LocalDateTime date = iterator.date(reportHour());
        List<Pipe> pipes = position.startedBy(date, client.configuration().pipes());
        return new RecordReader(client, channel, kind.source).read(date, pipes).map(answer -> {
            if (answer instanceof RecordReader.Found found) {
                return iterator.take(date) ? Optional.of(found.values()) : Optional.empty();
            }
            if (answer instanceof RecordReader.Refused refused) {
                boolean givenUp = iterator.passRefusal(date, horizon);
                counts.refused += givenUp ? 1 : 0;
                String fate = givenUp ? "it is given up, and read_archive can ask again" : "it will be asked again";
                String message =
                        "refused its %s record of %s (%s); %s".formatted(kind.keyword(), date, refused.cause(), fate);
                client.faults(channel).fault(kind.keyword() + fate, message);
            } else {
                iterator.passHole(date, horizon);
            }
            return Optional.empty();
        });
    }

    /** Publishes a record that collection has come to, with the position that follows it. */
    void collect(Channel channel, ArchiveKind kind, LocalDateTime date, Map<String, Value> values) {
        position = position.after(kind, date);
        channel.publishArchive(kind.keyword(), date, stamp(date), values, position.format());
    }

    /** Publishes a record, and leaves the position alone. */
    void repeat(Channel channel, ArchiveKind kind, LocalDateTime date, Map<String, Value> values) {
        channel.publishArchive(kind.keyword(), date, stamp(date), values, "");
    }

    /** The autumn hour that comes twice has one address, and always gets the first of its two moments. */
    private long stamp(LocalDateTime date) {
        return date.atZone(zone).withEarlierOffsetAtOverlap().toInstant().toEpochMilli();
    }

    private void adopt(ArchiveExtent found, long now) {
        Position before = position;
        Position same = before.in(client.info().details().fingerprint());
        position = same.afterResets(found);
        boolean wentBack = same.equals(before) && extent != null && found.end().isBefore(extent.end());
        if (wentBack || position.isAheadOf(found)) {
            boolean watched = extent != null && now - surveyedAt <= WATCHED_MARGIN.toNanos();
            LocalDateTime hour = found.end().minus(watched ? WATCHED_MARGIN : UNWATCHED_MARGIN);
            position = position.setBackTo(hour);
            LOG.warn("{}: its clock was set back; collecting again from {}", client.name(), hour);
        } else if (!position.equals(before) && !before.nextHours().isEmpty()) {
            LOG.info(
                    "{}: {}",
                    client.name(),
                    same.equals(before)
                            ? "a pipe's archive was reset"
                            : "another instrument; collecting all of its archive");
        }
        if (wentBack || !position.equals(before)) {
            rewinds++;
        }
        extent = found;
        surveyedAt = now;
    }
}
