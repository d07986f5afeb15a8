package dev.meterwire.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.testing.VirtualTime;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OptionalSubscriptionsTest {
    private final VirtualTime time = new VirtualTime();
    private final List<String> notices = new ArrayList<>();
    private final OptionalSubscriptions optional = new OptionalSubscriptions(time.clock(), notices::add);
    private final List<String> granted = new ArrayList<>();

    /** Says whether the connection lasted. The broker hangs up on a SUBSCRIBE with the forbidden filter. */
    private boolean connect(String forbidden) {
        granted.clear();
        Promise<List<String>> hungUp = Promise.promise();
        List<String> fatal = new ArrayList<>();
        optional.subscribe(List.of("a", "b", "c"), filters -> {
            (filters.contains(forbidden) ? fatal : granted).addAll(filters);
            return filters.contains(forbidden) ? hungUp.future() : Future.succeededFuture(List.of());
        });
        time.advance(Duration.ofSeconds(10));
        optional.ended(!fatal.isEmpty());
        hungUp.fail("closed");
        return fatal.isEmpty();
    }

    @Test
    void theFilterOnWhichABrokerHangsUpIsFoundAndLeftOut() {
        assertThat(IntStream.range(0, 5).mapToObj(attempt -> connect("b")))
                .containsExactly(false, false, false, true, true);
        assertThat(granted).containsExactly("a", "c");
        assertThat(notices).singleElement().asString().contains("subscription to b,");
    }

    @Test
    void anOutageDuringTheSubscriptionCostsNoFilter() {
        connect("b");
        connect("b");

        assertThat(connect("none")).isTrue();
        assertThat(granted).containsExactly("a", "b", "c");
        assertThat(notices).isEmpty();
    }
}
