package dev.meterwire.mqtt;

import io.netty.handler.codec.mqtt.MqttProperties;
import io.netty.handler.codec.mqtt.MqttQoS;
import io.netty.handler.codec.mqtt.MqttSubscriptionOption;
import io.netty.handler.codec.mqtt.MqttTopicSubscription;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.mqtt.MqttClient;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The SUBSCRIBE packets of one connection, and their answers. */
final class Subscriptions implements OptionalSubscriptions.Subscriber {
    /** With Retain As Published, a retained command that a bridge passes on keeps its flag. */
    private static final MqttSubscriptionOption KEEPING_THE_FLAG = new MqttSubscriptionOption(
            MqttQoS.AT_LEAST_ONCE, false, true, MqttSubscriptionOption.RetainedHandlingPolicy.SEND_AT_SUBSCRIBE);

    private final MqttClient client;
    private final MqttSubscriptionOption option;
    private final Deque<Promise<List<Integer>>> unanswered = new ArrayDeque<>();
    private @Nullable String ending;

    Subscriptions(MqttClient client, boolean mqtt5) {
        this.client = client;
        this.option = mqtt5 ? KEEPING_THE_FLAG : MqttSubscriptionOption.onlyFromQos(MqttQoS.AT_LEAST_ONCE);
        client.subscribeCompletionHandler(answer -> Optional.ofNullable(unanswered.poll())
                .ifPresent(asked -> asked.tryComplete(answer.grantedQoSLevels())));
    }

    @Override
    public Future<List<String>> subscribe(List<String> filters) {
        if (ending != null) {
            return Future.failedFuture(ending);
        }
        if (filters.isEmpty()) {
            return Future.succeededFuture(List.of());
        }
        Promise<List<Integer>> granted = Promise.promise();
        unanswered.add(granted);
        client.subscribe(
                        filters.stream()
                                .map(filter -> new MqttTopicSubscription(filter, option))
                                .toList(),
                        MqttProperties.NO_PROPERTIES)
                .onFailure(failure -> {
                    // The library itself refuses wildcards for a broker that has said that it has none.
                    if (!(failure instanceof IOException) && unanswered.remove(granted)) {
                        granted.tryComplete(List.of());
                    }
                });
        return granted.future()
                .map(levels -> IntStream.range(0, filters.size())
                        .filter(index -> index >= levels.size() || ReasonCodes.isFailure(levels.get(index)))
                        .mapToObj(filters::get)
                        .toList());
    }

    void end(String cause) {
        ending = cause;
        while (!unanswered.isEmpty()) {
            unanswered.remove().tryFail(cause);
        }
    }
}
