package dev.meterwire.control;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.device.Blueprint;
import dev.meterwire.device.Driver;
import java.lang.reflect.Method;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A new default method that is not passed on would silently change what a direct command does. */
class WithoutBackgroundWorkTest {
    @Test
    void everythingButTheBackgroundWorkIsPassedOn() {
        assertThat(inherited(WithoutBackgroundWork.class, Blueprint.class)).isEmpty();
        assertThat(inherited(WithoutBackgroundWork.Idle.class, Driver.class)).containsExactly("chores");
    }

    private static Stream<String> inherited(Class<?> type, Class<?> from) {
        return Stream.of(type.getMethods())
                .filter(method -> method.getDeclaringClass() == from)
                .map(Method::getName);
    }
}
