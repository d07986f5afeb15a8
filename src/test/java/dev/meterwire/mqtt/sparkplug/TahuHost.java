package dev.meterwire.mqtt.sparkplug;

import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.eclipse.tahu.exception.TahuException;
import org.eclipse.tahu.host.HostApplication;
import org.eclipse.tahu.host.api.HostApplicationEventHandler;
import org.eclipse.tahu.message.SparkplugBPayloadDecoder;
import org.eclipse.tahu.message.model.MessageType;
import org.eclipse.tahu.message.model.Metric;
import org.eclipse.tahu.message.model.MetricDataType;
import org.eclipse.tahu.message.model.SparkplugBPayload;
import org.eclipse.tahu.message.model.Topic;
import org.eclipse.tahu.model.MqttServerDefinition;
import org.eclipse.tahu.mqtt.MqttClientId;
import org.eclipse.tahu.mqtt.MqttServerName;
import org.eclipse.tahu.mqtt.MqttServerUrl;

/** Eclipse Tahu's host application as the primary host "scada", with a record of what it tells its handler. */
final class TahuHost implements AutoCloseable {
    private static final MqttServerName SERVER = new MqttServerName("mosquitto");

    private final Queue<String> calls = new ConcurrentLinkedQueue<>();
    private final Queue<Metric> metrics = new ConcurrentLinkedQueue<>();
    private final HostApplication application;

    TahuHost(int port) throws TahuException {
        Object handler = Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {HostApplicationEventHandler.class},
                (self, method, arguments) -> {
                    if (method.getName().matches("on(Birth|Data)Metric")) {
                        metrics.add((Metric) arguments[1]);
                    } else {
                        calls.add(method.getName());
                    }
                    return null;
                });
        MqttServerDefinition server = new MqttServerDefinition(
                SERVER,
                new MqttClientId("scada", false),
                new MqttServerUrl("tcp://127.0.0.1:" + port),
                null,
                null,
                30,
                null);
        application = new HostApplication(
                (HostApplicationEventHandler) handler,
                "scada",
                List.of("spBv1.0/#"),
                List.of(server),
                null,
                new SparkplugBPayloadDecoder(),
                true);
        application.start(true);
    }

    /** How often a method of the handler, such as "onNodeDeath", has been called. */
    long count(String call) {
        return calls.stream().filter(call::equals).count();
    }

    List<Metric> metrics(String name) {
        return metrics.stream().filter(metric -> name.equals(metric.getName())).toList();
    }

    void write(String device, String name, double value) throws Exception {
        application.publishCommand(
                SERVER,
                new Topic("spBv1.0", "meterwire", "plant", device, MessageType.DCMD),
                new SparkplugBPayload.SparkplugBPayloadBuilder()
                        .addMetric(new Metric.MetricBuilder(name, MetricDataType.Double, value).createMetric())
                        .createPayload());
    }

    @Override
    public void close() {
        application.shutdown();
    }
}
