package dev.meterwire.mqtt;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.mqtt.MqttClientOptions;
import io.vertx.mqtt.MqttClientWillOptions;
import java.util.Optional;

/** A broker's configuration in the client library's terms. */
final class ClientOptions {
    private static final int MQTT_5 = 5;

    /** So that the broker's whole replay of retained messages comes before its answer to our first ping. */
    private static final int RECEIVE_MAXIMUM = 1024;

    private ClientOptions() {}

    static MqttClientOptions of(BrokerConfig config, Optional<Message> will, BrokerLimits limits) {
        MqttClientOptions options = new MqttClientOptions()
                .setClientId(config.clientId())
                // So that no command waits at the broker while we are away.
                .setCleanSession(true)
                .setKeepAliveInterval((int) config.keepAlive().toSeconds())
                .setAutoKeepAlive(false)
                .setAutoAck(false)
                .setMaxInflightQueue(BrokerLimits.MOST_IN_FLIGHT)
                // A redirect would take the password to a host that nobody configured.
                .setAutoServerRedirect(false);
        if (config.options().mqtt5()) {
            options.setVersion(MQTT_5);
            options.setReceiveMaximum(RECEIVE_MAXIMUM);
        }
        options.setMaxMessageSize(PacketTrimmer.LONGEST_PACKET);
        options.setConnectTimeout((int) Connection.patience(config).toMillis());
        will.ifPresent(message -> options.setWillOptions(new MqttClientWillOptions()
                .setTopic(message.topic())
                .setMessageBytes(Buffer.buffer(message.payload()))
                .setQos(message.acknowledged() && limits.acknowledges() ? 1 : 0)
                .setRetain(message.retained() && limits.retains())));
        BrokerConfig.Login login = config.login();
        if (login != null) {
            options.setUsername(login.username().reveal());
            options.setPassword(
                    login.password() == null ? null : login.password().reveal());
        }
        if (config.tls() != null) {
            secure(options, config.tls());
        }
        return options;
    }

    private static void secure(MqttClientOptions options, BrokerConfig.Tls tls) {
        options.setSsl(true).setHostnameVerificationAlgorithm(tls.verifyHostName() ? "HTTPS" : "");
        if (!tls.alpn().isEmpty()) {
            options.setUseAlpn(true).setApplicationLayerProtocols(tls.alpn());
        }
        if (tls.authorities() != null) {
            options.setTrustOptions(new PemTrustOptions().addCertValue(Buffer.buffer(tls.authorities())));
        }
        if (tls.certificate() != null && tls.key() != null) {
            options.setKeyCertOptions(new PemKeyCertOptions()
                    .setCertValue(Buffer.buffer(tls.certificate()))
                    .setKeyValue(Buffer.buffer(tls.key().reveal())));
        }
    }
}
