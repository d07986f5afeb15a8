package dev.meterwire.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.DriverBench;
import dev.meterwire.device.Models;
import dev.meterwire.event.Command;
import dev.meterwire.event.Description;
import dev.meterwire.event.DeviceMeta;
import dev.meterwire.event.Dispatch;
import dev.meterwire.event.Event;
import dev.meterwire.event.Freshness;
import dev.meterwire.event.LineStatus;
import dev.meterwire.event.Origin;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Result;
import dev.meterwire.json.CommandJson;
import dev.meterwire.runtime.Site;
import dev.meterwire.runtime.WallClock;
import dev.meterwire.testing.VirtualTime;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CommandDispatcherTest {
    private static final Origin BROKER = Origin.of(Origin.Kind.BROKER, "main");
    private static final String SET = "{'id':'c1','set':{'setpoint':5,'mode':'measure'}}";

    private final VirtualTime time = new VirtualTime();
    private final Site site = new Site();
    private final List<Event> events = new ArrayList<>();
    private final List<Promise<Void>> journal = new ArrayList<>();
    private boolean diskStalls;
    private final CommandDispatcher dispatcher = new CommandDispatcher(site, time.clock(), events::add, command -> {
        Promise<Void> written = Promise.promise();
        journal.add(written);
        return diskStalls ? written.future() : Future.succeededFuture();
    });

    @BeforeEach
    void aControllerIsOnALine() {
        time.stepWallClock(
                Duration.between(time.instant(), WallClock.BUILD_DATE).plusDays(1));
        Description controller = new DriverBench(
                        time, Models.find("rrg12").orElseThrow(), 1, "", request -> Optional.empty())
                .blueprint.catalogue();
        site.remember(new DeviceMeta("argon", "gas", "rrg12", true, controller, Set.of()));
        site.remember(new LineStatus("gas", "port", LineStatus.State.OPEN, null));
    }

    private static Command command(String json) {
        return CommandJson.command("argon", json.replace('\'', '"').getBytes(UTF_8), BROKER);
    }

    private Command receive(String json) {
        Command command = command(json);
        dispatcher.receive(command);
        return command;
    }

    private void apply(Command command) {
        dispatcher.completed(new Result(command, Outcome.applied("done", Map.of()), time.millis()));
    }

    /** "line" for a command that was passed on, else its verdict. */
    private List<String> fates() {
        return events.stream()
                .map(event -> event instanceof Result result ? result.outcome().verdict() : "line")
                .toList();
    }

    @Test
    void aRetainedCommandGoesNowhereNotEvenAClose() {
        dispatcher.receive(command("{'set':{'gate':'closed'}}").replayed(true));

        assertThat(fates()).containsExactly("rejected/retained");
    }

    @Test
    void aRepeatGetsTheFirstResultForTenMinutes() {
        apply(receive(SET));
        long first = time.millis();
        time.advance(Duration.ofSeconds(599));
        receive("{'set':{'mode':'measure','setpoint':5.0},'id':'c1'}");
        time.advance(Duration.ofSeconds(1));
        receive(SET);

        assertThat(fates()).containsExactly("line", "applied", "line");
        assertThat(((Result) events.get(1)).ts()).isEqualTo(first);
    }

    @Test
    void aRepeatOfARunningCommandWaitsForItsResult() {
        Command first = receive(SET);
        receive(SET);
        assertThat(fates()).containsExactly("line");

        apply(first);
        assertThat(fates()).containsExactly("line", "applied");
    }

    @Test
    void anotherBodyOrNoIdIsAnotherCommandAndACloseRunsEvenAsARepeat() {
        List.of(
                        SET,
                        "{'id':'c1','set':{'setpoint':6}}",
                        "{'set':{'setpoint':6}}",
                        "{'set':{'setpoint':6}}",
                        "{'id':'c2','set':{'gate':'closed'}}",
                        "{'id':'c2','set':{'gate':'closed'}}")
                .forEach(json -> apply(receive(json)));

        assertThat(events)
                .hasSize(6)
                .extracting(event -> ((Dispatch) event).repeat())
                .containsExactly(false, false, false, false, false, true);
    }

    @Test
    void whatARestartCutShortIsReportedAndNeverRunAgain() {
        dispatcher.interrupted(command(SET));
        receive(SET);

        assertThat(fates()).containsExactly("unknown/interrupted", "unknown/interrupted");
    }

    @Test
    void aCommandIsStoredBeforeItIsPassedOn() {
        diskStalls = true;
        receive(SET);
        assertThat(fates()).isEmpty();

        journal.get(0).complete();
        assertThat(fates()).containsExactly("line");
    }

    @Test
    void aStalledDiskDelaysACommandBrieflyAndACloseNotAtAll() {
        diskStalls = true;
        receive(SET);
        time.advanceMillis(250);
        Command open = receive("{'set':{'gate':'open'}}");
        Command close = receive("{'set':{'gate':'closed'}}");

        assertThat(events)
                .hasSize(3)
                .extracting(event -> ((Dispatch) event).command())
                .endsWith(open, close);
    }

    @Test
    void pastTheRateLimitActionsAreRefusedButValuesAndClosesPass() {
        IntStream.range(0, CommandDispatcher.BURST).forEach(count -> receive("{'action':'zero'}"));
        events.clear();
        List.of("{'action':'zero'}", "{'set':{'setpoint':1}}", "{'set':{'gate':'closed'}}")
                .forEach(this::receive);
        time.advanceMillis(11);
        receive("{'action':'zero'}");

        assertThat(fates()).containsExactly("rejected/busy", "line", "line", "line");
    }

    @Test
    void aDeadlineIsFixedOnArrivalWhateverTheWallClockDoesLater() {
        receive("{'set':{'setpoint':1}}");
        receive("{'set':{'setpoint':1},'expires':" + (time.millis() + 60_000) + "}");
        receive("{'set':{'gate':'closed'},'expires':-9e18}");
        receive("{'set':{'setpoint':1},'expires':9e18}");

        assertThat(events)
                .extracting(
                        event -> Duration.ofNanos(((Dispatch) event).deadline()).toSeconds())
                .containsExactly(5L, 60L, 0L, 86_400L);
    }

    private List<UnaryOperator<Command>> waysToBeStale() {
        Freshness fresh = Freshness.JUST_SENT;
        Freshness.Stamp anHourAgo = new Freshness.Stamp(time.millis() - 3_600_000, Duration.ofMinutes(1));
        return List.of(
                command -> command.expiring(time.millis()),
                command -> command.withFreshness(fresh.delayed(Duration.ofSeconds(12), "it stalled")),
                command -> command.withFreshness(
                        fresh.living(Duration.ofSeconds(2)).delayed(Duration.ofSeconds(3), "it stalled")),
                command -> command.withFreshness(fresh.stamped(anHourAgo)),
                command -> command.withFreshness(fresh.needingTime(true)),
                command -> command.withFreshness(fresh.retained(true)));
    }

    @Test
    void aStaleCommandIsRefusedAndSaysWhy() {
        waysToBeStale().forEach(stale -> dispatcher.receive(stale.apply(command("{'set':{'gate':'open'}}"))));

        assertThat(fates())
                .containsExactly(
                        "rejected/expired",
                        "rejected/expired",
                        "rejected/expired",
                        "rejected/expired",
                        "rejected/precondition",
                        "rejected/retained");
        assertThat(((Result) events.get(3)).outcome().message())
                .contains(
                        time.instant().toString(),
                        time.instant().minusSeconds(3600).toString());
    }

    @Test
    void aStaleCloseGoesOnWithADeadlineThatLeavesTheRestUnwritten() {
        waysToBeStale()
                .forEach(stale -> dispatcher.receive(stale.apply(command("{'set':{'gate':'closed','setpoint':9}}"))));

        assertThat(events)
                .hasSize(6)
                .allMatch(event -> ((Dispatch) event).deadline() <= time.clock().nanos());
    }

    @Test
    void aDelayShortensALifeButNotADeadline() {
        Freshness delayed = Freshness.JUST_SENT
                .delayed(Duration.ofSeconds(12), "it stalled")
                .needingTime(true);
        dispatcher.receive(command("{'set':{'setpoint':1}}").withFreshness(delayed.living(Duration.ofSeconds(30))));
        dispatcher.receive(
                command("{'set':{'setpoint':1}}").withFreshness(delayed).expiring(time.millis() + 7000));

        assertThat(events)
                .extracting(
                        event -> Duration.ofNanos(((Dispatch) event).deadline()).toSeconds())
                .containsExactly(18L, 7L);
    }

    @Test
    void whatWasRefusedAsStaleMayBeSentAgainUnderItsId() {
        dispatcher.receive(
                command(SET).withFreshness(Freshness.JUST_SENT.delayed(Duration.ofSeconds(6), "it stalled")));
        receive(SET);

        assertThat(fates()).containsExactly("rejected/expired", "line");
    }

    @Test
    void anUnsetClockRefusesWhatItCannotCheck() {
        long yesterday = time.millis() - 86_400_000;
        time.stepWallClock(Duration.ofMillis(-time.millis()));
        receive("{'set':{'gate':'open'},'expires':" + yesterday + "}");
        receive("{'set':{'gate':'closed'},'expires':" + yesterday + "}");
        receive("{'set':{'gate':'open'}}");
        dispatcher.receive(command(SET).withFreshness(Freshness.JUST_SENT.living(Duration.ofSeconds(9))));

        assertThat(fates()).containsExactly("rejected/precondition", "line", "line", "line");
    }

    @Test
    void anIdRepeatsNothingFromAnotherScopeOrFromTheAgentItself() {
        Command mixers = Command.of("argon", command(SET).order(), Origin.of(Origin.Kind.MIXER, "mix"))
                .withId("c1");
        dispatcher.recall(new Result(mixers, Outcome.applied("done", Map.of()), time.millis()));
        apply(receive(SET));
        dispatcher.receive(command(SET).inIdScope(7));

        assertThat(fates()).containsExactly("line", "line");
    }

    @Test
    void theWarmUpTakesThePathOfARealCommand() {
        assertThat(DispatcherWarmUp.run(time.clock())).isEqualTo(4);
    }

    @Test
    void aCloseWaitsForALineThatIsBeingReplacedAndFollowsItsDevice() {
        site.remember(new LineStatus("gas", "port", LineStatus.State.STOPPED, null));
        receive("{'set':{'gate':'closed'}}");
        time.advance(Duration.ofSeconds(10));
        assertThat(events).isEmpty();

        Description controller = site.device("argon").orElseThrow().meta().description();
        site.remember(new DeviceMeta("argon", "other", "rrg12", true, controller, Set.of()));
        site.remember(new LineStatus("other", "port", LineStatus.State.OPEN, null));
        time.advanceMillis(100);
        assertThat(events).extracting(event -> ((Dispatch) event).line()).containsExactly("other");
    }

    @Test
    void aCloseThatHasWaitedGoesBeforeALaterCommand() {
        site.remember(new LineStatus("gas", "port", LineStatus.State.STOPPED, null));
        Command close = receive("{'set':{'gate':'closed'}}");
        site.remember(new LineStatus("gas", "port", LineStatus.State.OPEN, null));
        Command later = receive(SET);
        time.advance(Duration.ofSeconds(1));

        assertThat(events).extracting(event -> ((Dispatch) event).command()).containsExactly(close, later);
    }

    @Test
    void closesWaitNeitherInAnyNumberNorForEver() {
        site.remember(new LineStatus("gas", "port", LineStatus.State.STOPPED, null));
        for (int count = 0; count <= WaitingStops.MOST_PER_DEVICE; count++) {
            receive("{'set':{'gate':'closed'}}");
        }
        assertThat(fates()).containsExactly("rejected/offline");

        time.advance(WaitingStops.LONGEST_WAIT.plusSeconds(1));
        assertThat(fates()).hasSize(WaitingStops.MOST_PER_DEVICE + 1).containsOnly("rejected/offline");
    }

    @Test
    void aLineThatIsBeingReplacedSwallowsNothing() {
        site.remember(new LineStatus("gas", "port", LineStatus.State.STOPPED, null));
        receive(SET);

        assertThat(fates()).containsExactly("rejected/offline");
    }
}
