package dev.meterwire.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.testing.VirtualTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class WatchdogTest {
    private final VirtualTime time = new VirtualTime();
    private final List<String> deaths = new ArrayList<>();
    private boolean answers = true;
    private int pings;
    private final Watchdog watchdog = new Watchdog(time.clock(), this::ping, deaths::add);

    private void ping() {
        pings++;
        watchdog.wrote();
        if (answers) {
            watchdog.heard();
        }
    }

    private void eachSecond(int seconds, Runnable traffic) {
        for (int second = 0; second < seconds; second++) {
            traffic.run();
            time.advanceMillis(1000);
        }
    }

    @Test
    void anIdleLinkIsPingedWithinItsKeepAlive() {
        watchdog.start(Duration.ofSeconds(8));
        time.advanceMillis(80_000);

        assertThat(pings).isBetween(10, 16);
        assertThat(deaths).isEmpty();
    }

    @Test
    void aLinkThatSwallowsWhatWePublishIsNoticedWithinTwiceTheKeepAlive() {
        watchdog.start(Duration.ofSeconds(8));
        answers = false;
        eachSecond(15, watchdog::wrote);

        assertThat(deaths).containsExactly("the link went silent");
    }

    @Test
    void aBusyHealthyLinkNeedsNoPing() {
        watchdog.start(Duration.ofSeconds(8));
        eachSecond(100, () -> {
            watchdog.wrote();
            watchdog.heard();
        });

        assertThat(pings).isZero();
        assertThat(deaths).isEmpty();
    }
}
