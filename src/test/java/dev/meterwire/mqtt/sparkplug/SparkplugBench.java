package dev.meterwire.mqtt.sparkplug;

import static org.assertj.core.api.Assertions.assertThat;

import dev.meterwire.mqtt.sparkplug.StrictHost.Heard;
import dev.meterwire.testing.FormatBench;
import io.vertx.core.Future;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A dialog on the bench. Whatever a test has it publish must also pass the {@link StrictHost}. */
abstract class SparkplugBench {
    final FormatBench bench = new FormatBench();
    private int seen;

    @BeforeEach
    void configure() {
        configure("{format: sparkplug}");
    }

    @AfterEach
    void everythingConforms() {
        bench.close();
        StrictHost.hear(bench.published);
    }

    void configure(String yaml) {
        bench.configure(new SparkplugFormat(), yaml);
    }

    Future<Void> connect() {
        seen = 0;
        return bench.connect();
    }

    /** What was published since the last call. */
    List<Heard> news() {
        List<Heard> all = StrictHost.hear(bench.published);
        List<Heard> news = all.subList(seen, all.size());
        seen = all.size();
        return news;
    }

    /** Asserts the types and devices of the news, such as "DDATA argon", and returns the last. */
    Heard expect(String... titles) {
        List<Heard> news = news();
        assertThat(news).extracting(Heard::title).containsExactly(titles);
        return news.isEmpty() ? null : news.get(news.size() - 1);
    }

    /** Connects with the device "argon" online, and returns its birth. */
    Heard bornWithArgon() {
        bench.online("argon", 1);
        connect();
        return expect("NBIRTH", "DBIRTH argon");
    }
}
