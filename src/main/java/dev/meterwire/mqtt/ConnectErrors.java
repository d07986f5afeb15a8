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
    private ConnectErrors() {}

    static String of(Throwable failure, BrokerConfig config) {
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
            case CONNECTION_REFUSED_BAD_USER_NAME_OR_PASSWORD, CONNECTION_REFUSED_NOT_AUTHORIZED ->
                config.login() == null
                        ? "it refuses anonymous clients; give a username and password"
                        : "it refuses the user name or password";
            case CONNECTION_REFUSED_IDENTIFIER_REJECTED ->
                "it refuses the client id '" + config.clientId() + "'; set client_id";
            case CONNECTION_REFUSED_SERVER_UNAVAILABLE -> "it says that it is unavailable";
            default -> "it refuses the connection: " + refusal.code();
        };
    }
}
