package dev.meterwire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.testing.PublicApi;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** Finds a break before the jar is built. {@code LauncherIT} holds the jar itself to the same record. */
class ReleasedApiTest {
    @Test
    void everyReleasedSignatureIsStillThere() throws IOException {
        assertThat(PublicApi.breaksIn(getClass().getClassLoader())).isEmpty();
    }
}
