package dev.meterwire.web;

import dev.meterwire.runtime.Hosts;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.ext.web.Router;
import java.util.function.BooleanSupplier;

/** Listens for HTTP. */
public final class WebVerticle extends VerticleBase {
    private final HttpConfig config;
    private final BooleanSupplier ready;
    private volatile int port;

    /** @param ready whether the agent is configured and polling */
    public WebVerticle(HttpConfig config, BooleanSupplier ready) {
        this.config = config;
        this.ready = ready;
    }

    /** The port that it listens on, once it has started. */
    public int port() {
        return port;
    }

    @Override
    public Future<?> start() {
        Router router = Router.router(vertx);
        router.get("/healthz").handler(request -> request.end("ok\n"));
        router.get("/readyz").handler(request -> {
            boolean isReady = ready.getAsBoolean();
            request.response().setStatusCode(isReady ? 200 : 503).end(isReady ? "ready\n" : "not ready\n");
        });
        HttpServerOptions options = new HttpServerOptions();
        HttpConfig.Tls tls = config.tls();
        if (tls != null) {
            options.setSsl(true)
                    .setKeyCertOptions(new PemKeyCertOptions()
                            .setCertValue(Buffer.buffer(tls.certificates()))
                            .setKeyValue(Buffer.buffer(tls.key().reveal())));
        }
        HttpServer server = vertx.createHttpServer(options).requestHandler(router);
        return Hosts.resolve(context, config.listen().host(), 0)
                .compose(address -> server.listen(config.listen().port(), address))
                .onSuccess(listening -> port = listening.actualPort());
    }
}
