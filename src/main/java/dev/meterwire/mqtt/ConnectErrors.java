package dev.meterwire.mqtt;

import dev.meterwire.runtime.Hosts;
import dev.meterwire.runtime.Words;
import io.netty.handler.ssl.NotSslRecordException;
import io.vertx.mqtt.MqttConnectionException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.util.Optional;
import javax.net.ssl.SSLException;

/** Why a connection to a broker failed, in words that tell a person what to change. */
final class ConnectErrors {
    static final String AFTER_RETAINED = " after our first retained message. If it keeps none, set retain: false";

    private ConnectErrors() {}

    /** @param retainedWill whether we asked the broker to retain our will */
    static String of(Throwable failure, BrokerConfig config, boolean retainedWill) {
        if (Words.cause(failure).matches("Closed|Connection reset.*")) {
            return closedAtOnce(config, retainedWill);
        }
        boolean tls = false;
        Throwable root = failure;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            Optional<String> known = known(cause, config);
            if (known.isPresent()) {
                return known.get();
            }
            tls |= cause instanceof SSLException;
            root = cause;
        }
        return tls
                ? "TLS failed (" + Words.cause(root) + "); if this port is not for TLS, use mqtt://"
                : Hosts.explain(failure, config.server());
    }

    /** A broker of MQTT 3.1.1 has no way to say why it will not have a client. */
    private static String closedAtOnce(BrokerConfig config, boolean retainedWill) {
        return config.server()
                + " closed the connection before accepting it; check the port, and whether it needs mqtts:// or a client certificate"
                + (config.options().mqtt5()
                        ? ", or does not speak MQTT 5"
                        : retainedWill ? ". If it keeps no retained messages, set retain: false" : "");
    }

    private static Optional<String> known(Throwable cause, BrokerConfig config) {
        String message = Words.cause(cause);
        if (cause instanceof MqttConnectionException refusal) {
            return Optional.of(refusal(refusal, config));
        } else if (cause instanceof CertificateExpiredException) {
            return Optional.of("its certificate has expired (" + message + "), or this machine's clock is wrong");
        } else if (cause instanceof CertificateNotYetValidException) {
            return Optional.of("its certificate is not valid yet (" + message + "); check this machine's clock");
        } else if (cause instanceof NotSslRecordException) {
            return Optional.of("it does not speak TLS on this port; check the port, or use mqtt://");
        } else if (message.contains("No subject alternative") || message.contains("No name matching")) {
            return Optional.of("its certificate is not for the name "
                    + config.server().host() + "; connect by a name that it has");
        } else if (message.contains("unable to find valid certification path") || message.contains("does not chain")) {
            return Optional.of("its certificate is not from a trusted authority; name that authority in tls.ca_file");
        } else if (message.matches("(?s).*alert: (certificate_\\w+|bad_certificate|unknown_ca).*")) {
            return Optional.of(
                    "it wants a client certificate, or does not accept ours (" + message + "); check tls.cert_file");
        }
        return Optional.empty();
    }

    private static String refusal(MqttConnectionException refusal, BrokerConfig config) {
        return switch (refusal.code()) {
            case CONNECTION_REFUSED_BAD_USER_NAME_OR_PASSWORD,
                    CONNECTION_REFUSED_NOT_AUTHORIZED,
                    CONNECTION_REFUSED_BAD_USERNAME_OR_PASSWORD,
                    CONNECTION_REFUSED_NOT_AUTHORIZED_5 ->
                config.login() == null
                        ? "it refuses anonymous clients; give a username and password"
                        : "it refuses the user name or password";
            case CONNECTION_REFUSED_IDENTIFIER_REJECTED, CONNECTION_REFUSED_CLIENT_IDENTIFIER_NOT_VALID ->
                "it refuses the client id '" + config.clientId() + "'; set client_id";
            case CONNECTION_REFUSED_SERVER_UNAVAILABLE,
                    CONNECTION_REFUSED_SERVER_UNAVAILABLE_5,
                    CONNECTION_REFUSED_SERVER_BUSY -> "it says that it is unavailable";
            case CONNECTION_REFUSED_UNACCEPTABLE_PROTOCOL_VERSION, CONNECTION_REFUSED_UNSUPPORTED_PROTOCOL_VERSION ->
                config.options().mqtt5()
                        ? "it does not speak MQTT 5; remove 'protocol'"
                        : "it does not speak MQTT 3.1.1; set protocol: 5";
            case CONNECTION_REFUSED_RETAIN_NOT_SUPPORTED ->
                "it keeps no retained messages, so the agent goes on as with retain: false";
            case CONNECTION_REFUSED_QOS_NOT_SUPPORTED -> "it has no QoS 1, so the agent goes on with QoS 0 and pings";
            default -> "it refuses the connection: " + refusal.code();
        };
    }
}
