package dev.meterwire.mqtt;

import dev.meterwire.runtime.Endpoint;
import dev.meterwire.runtime.Secret;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A broker as it was configured.
 *
 * @param tls null for a plain connection
 * @param commands whether commands are taken from it
 * @param replayRate stored records a second, beyond the live ones; 0 for no limit
 * @param maxBackoff the longest wait between attempts to connect
 * @param fingerprint differs whenever anything about the broker does
 */
public record BrokerConfig(
        String id,
        Endpoint server,
        @Nullable Tls tls,
        @Nullable Login login,
        String clientId,
        Duration keepAlive,
        boolean commands,
        int replayRate,
        Duration maxBackoff,
        String format,
        Format.Setup setup,
        String fingerprint,
        BrokerOptions options) {

    /** With the default options. */
    public BrokerConfig(
            String id,
            Endpoint server,
            @Nullable Tls tls,
            @Nullable Login login,
            String clientId,
            Duration keepAlive,
            boolean commands,
            int replayRate,
            Duration maxBackoff,
            String format,
            Format.Setup setup,
            String fingerprint) {
        this(
                id,
                server,
                tls,
                login,
                clientId,
                keepAlive,
                commands,
                replayRate,
                maxBackoff,
                format,
                setup,
                fingerprint,
                BrokerOptions.DEFAULTS);
    }

    /** A user name is kept secret too: for some platforms it is the access token. */
    public record Login(Secret username, @Nullable Secret password) {}

    /**
     * PEM texts.
     *
     * @param authorities null to trust those that the JDK does
     * @param alpn the application protocols to offer; empty for none
     */
    public record Tls(
            @Nullable String authorities,
            @Nullable String certificate,
            @Nullable Secret key,
            boolean verifyHostName,
            List<String> alpn) {
        public Tls {
            alpn = List.copyOf(alpn);
        }

        public Tls(
                @Nullable String authorities,
                @Nullable String certificate,
                @Nullable Secret key,
                boolean verifyHostName) {
            this(authorities, certificate, key, verifyHostName, List.of());
        }
    }

    public String url() {
        return (tls == null ? "mqtt://" : "mqtts://") + server;
    }

    /** The same broker, reached elsewhere or as someone else. */
    public BrokerConfig at(Endpoint address, @Nullable Login as) {
        return new BrokerConfig(
                id,
                address,
                tls,
                as,
                clientId,
                keepAlive,
                commands,
                replayRate,
                maxBackoff,
                format,
                setup,
                fingerprint,
                options);
    }
}
