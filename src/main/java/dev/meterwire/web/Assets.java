package dev.meterwire.web;

import static java.util.Objects.requireNonNull;

import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.zip.CRC32;

/** The console's files. Vert.x's own handler would unpack them to a disk that may be read-only. */
final class Assets {
    /** The only dot is the one before the extension, so no path leads out of the folder. */
    static final String PATHS = "/|/console(?:/[a-z-]+){1,2}\\.(?:js|css|svg)";

    private static final String FOLDER = "/dev/meterwire/web";
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
    private static final Map<String, String> ELSEWHERE = Map.of(
            "/", FOLDER + "/console/index.html",
            "/console/lib/uplot.js", UPLOT + "uPlot.esm.js",
            "/console/lib/uplot.css", UPLOT + "uPlot.min.css");
    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "svg", "image/svg+xml");

    private record File(byte[] content, String tag) {}

    private final Responses responses;

    Assets(Responses responses) {
        this.responses = responses;
    }

    void serve(RoutingContext request) {
        String resource = ELSEWHERE.getOrDefault(request.normalizedPath(), FOLDER + request.normalizedPath());
        String type = requireNonNull(TYPES.get(resource.substring(resource.lastIndexOf('.') + 1)));
        responses.offLoop(() -> read(resource)).onFailure(request::fail).onSuccess(file -> {
            request.response().putHeader("Cache-Control", "no-cache").putHeader("ETag", file.tag());
            if (file.tag().equals(request.request().getHeader("If-None-Match"))) {
                request.response().setStatusCode(304).end();
            } else {
                responses.send(request, type, file.content());
            }
        });
    }

    private static File read(String resource) throws IOException {
        try (InputStream in = Assets.class.getResourceAsStream(resource)) {
            if (in == null) {
                throw new HttpError(404, "there is no such file");
            }
            byte[] content = in.readAllBytes();
            CRC32 checksum = new CRC32();
            checksum.update(content);
            return new File(content, '"' + Long.toHexString(checksum.getValue()) + '"');
        }
    }
}
