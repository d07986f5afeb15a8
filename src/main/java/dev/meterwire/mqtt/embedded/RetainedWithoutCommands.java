package dev.meterwire.mqtt.embedded;

import dev.meterwire.mqtt.CommandTopics;
import dev.meterwire.mqtt.Internals;
import io.moquette.broker.IRetainedRepository;
import io.moquette.broker.RetainedMessage;
import io.moquette.broker.Server;
import io.moquette.broker.subscriptions.Topic;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import java.util.List;

/**
 * Moquette replays a retained message without the retain flag, so the agent could not tell an old command from a new
 * one. Here commands and heartbeats are passed on and never kept.
 */
record RetainedWithoutCommands(IRetainedRepository kept) implements IRetainedRepository {
    static void install(Server server) {
        Object postOffice = Internals.get(server, "dispatcher", Object.class);
        IRetainedRepository kept = Internals.get(postOffice, "retainedRepository", IRetainedRepository.class);
        Internals.set(postOffice, "retainedRepository", new RetainedWithoutCommands(kept));
        // In case a client was quick.
        kept.retainedOnTopic("#").stream()
                .map(RetainedMessage::getTopic)
                .filter(RetainedWithoutCommands::isCommand)
                .forEach(kept::cleanRetained);
    }

    @Override
    public void retain(Topic topic, MqttPublishMessage message) {
        if (!isCommand(topic)) {
            kept.retain(topic, message);
        }
    }

    @Override
    public void cleanRetained(Topic topic) {
        kept.cleanRetained(topic);
    }

    @Override
    public boolean isEmpty() {
        return kept.isEmpty();
    }

    @Override
    public List<RetainedMessage> retainedOnTopic(String filter) {
        return kept.retainedOnTopic(filter);
    }

    private static boolean isCommand(Topic topic) {
        return CommandTopics.isJsonCommand(topic.toString());
    }
}
