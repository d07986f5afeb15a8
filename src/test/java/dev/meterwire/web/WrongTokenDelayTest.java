package dev.meterwire.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.runtime.Clock;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import reactor.test.scheduler.VirtualTimeScheduler;

class WrongTokenDelayTest {
    @Test
    void theMoreWrongTokensArriveTheLongerTheyWaitUpToALimit() {
        VirtualTimeScheduler time = VirtualTimeScheduler.create();
        WrongTokenDelay delay = new WrongTokenDelay(new Clock(time, InstantSource.system()));
        List<Long> answeredAt = new ArrayList<>();
        Runnable answer = () -> answeredAt.add(time.now(TimeUnit.MILLISECONDS));

        IntStream.range(0, 100).forEach(guess -> delay.schedule(answer));
        time.advanceTimeBy(Duration.ofSeconds(60));
        delay.schedule(answer);
        time.advanceTimeBy(Duration.ofSeconds(60));

        assertThat(answeredAt).hasSize(101).startsWith(1000L, 1250L, 1500L).endsWith(10_000L, 61_000L);
    }
}
