package dev.meterwire.web;

import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Clock;
import dev.meterwire.runtime.Hosts;
import dev.meterwire.store.Store;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.ext.web.Router;
import java.time.Duration;
import java.time.InstantSource;
import java.util.function.BooleanSupplier;
import reactor.core.Disposable;
import reactor.core.Disposables;

/** Listens for HTTP, and says which part answers each route. docs/openapi.yaml describes them. */
public final class WebVerticle extends VerticleBase {
    private static final Duration TICK = Duration.ofSeconds(1);

    private final HttpConfig config;
    private final String agent;
    private final Bus bus;
    private final Store store;
    private final BooleanSupplier ready;
    /** Made by the caller's thread, since loading Micrometer would hold up the event loop. */
    private final Metrics metrics;

    private Disposable exchanges = Disposables.disposed();
    private volatile int port;

    /** @param ready whether the agent is configured and polling */
    public WebVerticle(HttpConfig config, String agent, Bus bus, Store store, BooleanSupplier ready) {
        this.config = config;
        this.agent = agent;
        this.bus = bus;
        this.store = store;
        this.ready = ready;
        this.metrics = new Metrics(bus.site(), InstantSource.system());
    }

    /** The port that it listens on, once it has started. */
    public int port() {
        return port;
    }

    @Override
    public Future<?> start() {
        Clock clock = Clock.on(context);
        Connections connections = new Connections(clock);
        LineStatistics statistics = new LineStatistics(bus.site(), clock);
        EarlierValues earlier = new EarlierValues();
        bus.onDevices(earlier::observe);
        bus.onResults(metrics::count);
        exchanges = bus.onExchanges(exchange -> {
            statistics.add(exchange);
            metrics.count(exchange);
        });
        vertx.setPeriodic(TICK.toMillis(), timer -> {
            connections.sweep();
            statistics.tick();
            metrics.forgetRemoved();
        });
        Router router = router(clock, connections, statistics, earlier);
        HttpServer server = vertx.createHttpServer(options())
                .connectionHandler(connections::opened)
                .requestHandler(request -> {
                    if (connections.admit(request)) {
                        router.handle(request);
                    }
                });
        return Hosts.resolve(context, config.listen().host(), 0)
                .compose(address -> server.listen(config.listen().port(), address))
                .onSuccess(listening -> port = listening.actualPort())
                .onFailure(failure -> exchanges.dispose());
    }

    /** Undeploying ends the subscription, but only this tells the lines that nobody wants their frames. */
    @Override
    public Future<?> stop() {
        exchanges.dispose();
        return Future.succeededFuture();
    }

    private Router router(Clock clock, Connections connections, LineStatistics statistics, EarlierValues earlier) {
        Responses responses = new Responses(vertx.createSharedWorkerExecutor("web", 1), connections);
        StoreReader reader = new StoreReader(store, context);
        AccessControl access = new AccessControl(config, clock);
        StatusApi status = new StatusApi(agent, bus.site(), store, clock, responses);
        AuditApi audit = new AuditApi(reader, responses);
        CommandFreshness freshness = new CommandFreshness(bus.site(), clock);
        bus.onCommands(freshness::observe);
        bus.onResults(freshness::observe);
        SiteApi site = new SiteApi(agent, bus.site(), statistics, earlier, clock, responses);
        DeviceApi devices = new DeviceApi(bus.site(), earlier, responses);
        Downloads downloads = new Downloads(vertx, context, connections);
        HistoryApi history = new HistoryApi(bus.site(), store.history(), downloads);
        ReportApi reports = new ReportApi(bus, store, downloads, responses);
        ArchiveApi archives = new ArchiveApi(bus.site(), store.history(), downloads);

        Router router = Router.router(vertx);
        router.route().handler(AccessControl::addHeaders);
        router.get("/healthz").handler(request -> Responses.plain(request, 200, "ok"));
        router.get("/readyz").handler(request -> {
            boolean isReady = ready.getAsBoolean();
            Responses.plain(request, isReady ? 200 : 503, isReady ? "ready" : "not ready");
        });
        router.route().handler(access::checkHost);
        router.getWithRegex(Assets.PATHS).handler(new Assets(responses)::serve);
        router.route().handler(access::checkOrigin).handler(access::checkToken).handler(access::checkRate);
        router.route().handler(freshness::addStamp);
        router.get("/metrics").handler(request -> responses.render(request, Metrics.CONTENT_TYPE, metrics::scrape));
        router.get("/api/status").handler(status::status);
        router.get("/api/site").handler(site::overview);
        router.get("/api/lines/:line").handler(site::line);
        router.get("/api/audit").handler(audit::commands);
        router.get("/api/alarms").handler(status::alarms);
        router.get("/api/alarms/changes").handler(audit::alarmChanges);
        router.get("/api/devices").handler(devices::list);
        router.get("/api/devices/:device").handler(devices::one);
        router.get("/api/devices/:device/meta").handler(devices::meta);
        router.get("/api/devices/:device/trend").handler(new TrendApi(bus.site(), store.history(), downloads)::trend);
        router.get("/api/devices/:device/history").handler(history::json);
        router.get("/api/devices/:device/history.csv").handler(history::csv);
        router.get("/api/devices/:device/history.xlsx").handler(history::xlsx);
        router.get("/api/devices/:device/archive").handler(archives::json);
        router.get("/api/devices/:device/archive.csv").handler(archives::csv);
        router.get("/api/devices/:device/report").handler(reports::report);
        router.get("/api/devices/:device/report/progress").handler(reports::progress);
        router.post("/api/devices/:device/command")
                .handler(new CommandApi(bus, responses, connections, freshness, clock)::run);
        HttpError.answerOn(router);
        return router;
    }

    private HttpServerOptions options() {
        // With HTTP/1.1 alone, a connection carries one request at a time, which is what bounds its memory.
        HttpServerOptions options = new HttpServerOptions()
                .setHttp2ClearTextEnabled(false)
                .setUseAlpn(false)
                .setHandle100ContinueAutomatically(true);
        HttpConfig.Tls tls = config.tls();
        if (tls != null) {
            options.setSsl(true)
                    .setKeyCertOptions(new PemKeyCertOptions()
                            .setCertValue(Buffer.buffer(tls.certificates()))
                            .setKeyValue(Buffer.buffer(tls.key().reveal())));
        }
        return options;
    }
}
