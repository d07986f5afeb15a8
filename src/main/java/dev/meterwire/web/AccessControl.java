package dev.meterwire.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.event.Origin;
import dev.meterwire.event.Typed;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.FaultLog;
import dev.meterwire.runtime.Hosts;
import dev.meterwire.runtime.Secret;
import dev.meterwire.runtime.TokenBucket;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.net.HostAndPort;
import io.vertx.ext.web.RoutingContext;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import reactor.core.Disposable;

/** Decides who is answered. Above all, a page of another site must get nothing done through the operator's browser. */
final class AccessControl {
    static final int READS_A_SECOND = 200;

    private static final String READ_ONLY = "read-only";
    private static final String BEARER = "Bearer ";
    private static final Map<String, String> HEADERS = Map.of(
            "Content-Security-Policy",
            "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
                    + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
            "Cross-Origin-Resource-Policy",
            "same-origin",
            "X-Content-Type-Options",
            "nosniff",
            "Referrer-Policy",
            "same-origin",
            "Cache-Control",
            "no-store");

    private final @Nullable Secret token;
    private final @Nullable Secret readToken;
    private final TokenBucket reads;
    private final WrongTokenDelay wrongTokenDelay;
    private final FaultLog wrongTokens;

    AccessControl(HttpConfig config, Clock clock) {
        this.token = config.token();
        this.readToken = config.readToken();
        this.reads = new TokenBucket(READS_A_SECOND, 2 * READS_A_SECOND, clock);
        this.wrongTokenDelay = new WrongTokenDelay(clock);
        this.wrongTokens = new FaultLog(LoggerFactory.getLogger(AccessControl.class), "http", clock::nanos);
    }

    /** Whether the request came with the token that cannot command. */
    static boolean isReadOnly(RoutingContext request) {
        return request.get(READ_ONLY, false);
    }

    /** The sender, as the audit record names it. */
    static Origin origin(RoutingContext request) {
        return Origin.of(Origin.Kind.CONSOLE, request.request().remoteAddress().hostAddress());
    }

    static void addHeaders(RoutingContext request) {
        request.response().headers().addAll(HEADERS);
        request.next();
    }

    /**
     * Another site can point its own name at 127.0.0.1, and so become the same origin. It still cannot know the token,
     * so with one the console may go by any name.
     */
    void checkHost(RoutingContext request) {
        HostAndPort named = request.request().authority();
        if (!needsToken() && named != null && !Hosts.isLoopback(named.host())) {
            throw new HttpError(
                    403,
                    "without a token, the agent answers only as localhost or 127.0.0.1, not as "
                            + Typed.quote(named.host()));
        }
        request.next();
    }

    void checkOrigin(RoutingContext request) {
        if (isFromAnotherSite(request.request())) {
            throw new HttpError(
                    403, "this request comes from another site's page; a proxy must pass the Host header on");
        }
        request.next();
    }

    void checkToken(RoutingContext request) {
        if (!needsToken()) {
            request.next();
            return;
        }
        String header = request.request().getHeader("Authorization");
        if (header == null || !header.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            throw new HttpError(401, "send the token in the header 'Authorization: Bearer TOKEN'");
        }
        byte[] offered = header.substring(BEARER.length()).strip().getBytes(UTF_8);
        if (token != null && token.matches(offered)) {
            request.next();
        } else if (readToken == null || !readToken.matches(offered)) {
            refuseSlowly(request);
        } else if (request.request().method().equals(HttpMethod.GET)) {
            request.put(READ_ONLY, true).next();
        } else {
            throw new HttpError(403, "this is the read_token, which cannot command");
        }
    }

    /** Commands pass: they have limits of their own, which never stop one that closes a gate. */
    void checkRate(RoutingContext request) {
        if (!request.request().method().equals(HttpMethod.POST) && reads.take(1) == 0) {
            throw new HttpError(429, "more than " + READS_A_SECOND + " requests a second are arriving");
        }
        request.next();
    }

    private boolean needsToken() {
        return token != null || readToken != null;
    }

    private void refuseSlowly(RoutingContext request) {
        wrongTokens.fault("token", "a wrong token came from " + origin(request).name());
        Disposable timer = wrongTokenDelay.schedule(() -> request.fail(new HttpError(401, "the token is wrong")));
        request.addEndHandler(endedOrGone -> timer.dispose());
    }

    /** Browsers set both headers themselves, and a page cannot. The scheme is left out, since a proxy may end TLS. */
    private static boolean isFromAnotherSite(HttpServerRequest request) {
        String origin = request.getHeader("Origin");
        String site = request.getHeader("Sec-Fetch-Site");
        String host = request.getHeader("Host");
        return (site != null && !site.equals("same-origin") && !site.equals("none"))
                || (origin != null
                        && !origin.equalsIgnoreCase("http://" + host)
                        && !origin.equalsIgnoreCase("https://" + host));
    }
}
