package dev.meterwire.device.vkg2;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Chore;
import dev.meterwire.device.Driver;
import dev.meterwire.device.Task;
import dev.meterwire.event.Description;
import dev.meterwire.event.Value;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;

/** Drives one VKG-2. */
final class Vkg2Driver implements Driver {
    private final Vkg2Client client;
    private final GasSettings settings;
    private final Collector collector;
    private final List<Chore> chores;

    Vkg2Driver(int address, Options options, String archivePosition) {
        client = new Vkg2Client(address);
        settings = new GasSettings(client, options.password());
        collector = new Collector(client, options, Position.parse(archivePosition));
        chores = List.of(new StatusCheck(client, options.zone()), settings, collector);
    }

    @Override
    public Description describe() {
        return client.description();
    }

    @Override
    public Future<Void> identify(Channel channel) {
        collector.lookAgain();
        return client.identify(channel).mapEmpty();
    }

    @Override
    public Future<Map<String, Value>> poll(Channel channel) {
        return client.reading(channel);
    }

    @Override
    public List<Chore> chores() {
        return chores;
    }

    @Override
    public Task write(Map<String, Value> values) {
        return settings.write(values);
    }

    @Override
    public Task run(String action, Map<String, Value> arguments) {
        if (action.equals(GasSettings.ACTION.name())) {
            return settings.readNow();
        }
        DateRange range = DateRange.of(arguments);
        return Task.of(channel -> collector.reread(channel, range));
    }
}
