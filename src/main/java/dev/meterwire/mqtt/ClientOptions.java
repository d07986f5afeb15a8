package dev.meterwire.mqtt;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.mqtt.MqttClientOptions;
import io.vertx.mqtt.MqttClientWillOptions;
import java.util.Optional;

/** A broker's configuration in the client library's terms. */
final class ClientOptions {
    /** The formats and the feeds bound what is in flight; this only has to stay below the number of packet ids. */
    private static final int IN_FLIGHT = 60_000;

    private ClientOptions() {}

    static MqttClientOptions of(BrokerConfig config, Optional<Message> will) {
        MqttClientOptions options = new MqttClientOptions()
                .setClientId(config.clientId())
                // So that no command waits at the broker while we are away.
                .setCleanSession(true)
                .setKeepAliveInterval((int) config.keepAlive().toSeconds())
                .setAutoKeepAlive(false)
                .setAutoAck(false)
                .setMaxInflightQueue(IN_FLIGHT);
        options.setMaxMessageSize(PacketTrimmer.LONGEST_PACKET);
        options.setConnectTimeout((int) Connection.patience(config).toMillis());
        will.ifPresent(message -> options.setWillOptions(new MqttClientWillOptions()
                .setTopic(message.topic())
                .setMessageBytes(Buffer.buffer(message.payload()))
                .setQos(message.acknowledged() ? 1 : 0)
                .setRetain(message.retained())));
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
