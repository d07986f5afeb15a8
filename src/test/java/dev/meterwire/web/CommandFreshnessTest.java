package dev.meterwire.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.event.Command;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Point;
import dev.meterwire.event.Result;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Site;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.test.scheduler.VirtualTimeScheduler;

class CommandFreshnessTest {
    private static final Command OPEN = gate("argon", "open");
    private static final Command CLOSE = gate("argon", "closed");

    private final VirtualTimeScheduler time = VirtualTimeScheduler.create();
    private final Clock clockIn1970 = new Clock(time, InstantSource.fixed(Instant.EPOCH));
    private final Site site = new Site();
    private final CommandFreshness freshness = new CommandFreshness(site, clockIn1970);

    CommandFreshnessTest() {
        Point gate =
                Point.choice("gate", List.of("open", "closed"), "").canBeSet().stopsAt("closed");
        for (String id : List.of("argon", "neon")) {
            site.remember(new DeviceMeta(
                    id, "gas", "model", true, new Description(Map.of(), List.of(gate), List.of()), Set.of()));
        }
        Description mixer = new Description(Map.of("components", Value.of("oxygen,argon")), List.of(gate), List.of());
        site.remember(new DeviceMeta("mix", "mixers", "mixer", true, mixer, Set.of()));
    }

    @ParameterizedTest
    @CsvSource({"argon, mix, superseded", "mix, argon, superseded", "neon, mix, passes", "mix, neon, passes"})
    void aMixerAndItsComponentsShareTheirCloses(String closed, String opened, String verdict) {
        String before = freshness.stamp();
        time.advanceTimeBy(Duration.ofMillis(1));
        freshness.observe(gate(closed, "closed"));

        assertThat(verdict(gate(opened, "open"), before)).isEqualTo(verdict);
    }

    @Test
    void theAgentsOwnCloseIsSeenByItsResult() {
        String before = freshness.stamp();
        time.advanceTimeBy(Duration.ofMillis(1));
        Outcome applied = Outcome.applied("closed", Map.of());

        freshness.observe(new Result(CLOSE, applied, 0));
        assertThat(verdict(OPEN, before))
                .as("another's close counts from its arrival")
                .isEqualTo("passes");

        freshness.observe(
                new Result(Command.of("argon", CLOSE.order(), Origin.of(Origin.Kind.ALARM, "a")), applied, 0));
        assertThat(verdict(OPEN, before)).isEqualTo("superseded");
    }

    @Test
    void aCloseSupersedesWhatWasSentBeforeItToTheSameDevice() {
        String before = freshness.stamp();
        time.advanceTimeBy(Duration.ofMillis(1));
        freshness.observe(CLOSE);
        time.advanceTimeBy(Duration.ofMillis(1));

        assertThat(verdict(OPEN, before)).isEqualTo("superseded");
        assertThat(verdict(gate("neon", "open"), before)).isEqualTo("passes");
        assertThat(verdict(OPEN, freshness.stamp())).isEqualTo("passes");
        assertThat(verdict(OPEN, null)).isEqualTo("passes");
    }

    @Test
    void anOldForeignOrDamagedStampStopsEverythingButAClose() {
        String old = freshness.stamp();
        time.advanceTimeBy(CommandFreshness.OLDEST);
        assertThat(verdict(OPEN, old)).isEqualTo("passes");
        time.advanceTimeBy(Duration.ofMillis(1));

        for (String stamp : List.of(old, new CommandFreshness(site, clockIn1970).stamp(), "", "-1", "f".repeat(17))) {
            assertThat(verdict(OPEN, stamp)).isEqualTo("rejected/expired");
            assertThat(verdict(CLOSE, stamp)).isEqualTo("passes");
        }
    }

    private String verdict(Command command, String stamp) {
        return freshness
                .refusal(command, freshness.sentAfter(stamp))
                .map(Outcome::verdict)
                .orElse("passes");
    }

    private static Command gate(String device, String position) {
        return Command.of(
                device, new Order.Write(Map.of("gate", Value.of(position))), Origin.of(Origin.Kind.BROKER, "main"));
    }
}
