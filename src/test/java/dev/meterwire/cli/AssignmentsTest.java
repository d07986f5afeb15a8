package dev.meterwire.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.meterwire.event.Rejection;
import dev.meterwire.event.Value;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AssignmentsTest {
    @Property(seed = "1")
    void allThatFollowsTheFirstEqualsSignIsTheValue(@ForAll String value) {
        assertThat(Assignments.parse(List.of("SetPoint=" + value))).isEqualTo(Map.of("setpoint", Value.of(value)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"gate", "gate = closed", "=1", "gate=open GATE=closed"})
    void whatCouldBeMisreadIsRefused(String words) {
        assertThatThrownBy(() -> Assignments.parse(List.of(words.split(" ")))).isInstanceOf(Rejection.class);
    }
}
