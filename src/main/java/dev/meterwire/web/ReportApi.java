package dev.meterwire.web;

import dev.meterwire.event.Origin;
import dev.meterwire.report.Language;
import dev.meterwire.report.Report;
import dev.meterwire.report.ReportFormat;
import dev.meterwire.report.ReportPeriod;
import dev.meterwire.report.Reports;
import dev.meterwire.runtime.Bus;
import dev.meterwire.runtime.Words;
import dev.meterwire.store.Store;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes one report at a time, and tells how far it has come. */
final class ReportApi {
    private record Progress(String device, double share, String text) {}

    private final Bus bus;
    private final Store store;
    private final Downloads downloads;
    private final Responses responses;
    private final ConcurrencyLimit reports = new ConcurrencyLimit(1, "reports");
    private volatile @Nullable Progress progress;

    ReportApi(Bus bus, Store store, Downloads downloads, Responses responses) {
        this.bus = bus;
        this.store = store;
        this.downloads = downloads;
        this.responses = responses;
    }

    void report(RoutingContext request) {
        String device = Query.device(request, bus.site()).meta().device();
        Query query = new Query(request, "month", "day", "format", "lang");
        ReportPeriod period = period(query);
        ReportFormat format = query.text("format")
                .map(text ->
                        ReportFormat.parse(text).orElseThrow(() -> Query.expected("format", "xlsx, html or csv", text)))
                .orElse(ReportFormat.XLSX);
        Language language = query.text("lang")
                .map(text -> Language.parse(text).orElseThrow(() -> Query.expected("lang", "en or ru", text)))
                .orElseGet(() -> Language.of(Locale.getDefault()));
        // Asking the instrument is a command, which the read token cannot give.
        Origin origin = AccessControl.isReadOnly(request) ? null : AccessControl.origin(request);
        Downloads.asFile(request, format.contentType(), device + "-" + period.label() + "." + format.keyword());
        downloads.send(request, reports, out -> {
            try {
                Report report = Reports.inAgent(bus, store, device, origin)
                        .make(period, language, (share, text) -> progress = new Progress(device, share, text));
                request.response().putHeader("Meterwire-Complete", Boolean.toString(report.complete()));
                out.write(format.write(report));
            } catch (IOException nothingToReport) {
                throw new HttpError(502, Words.cause(nothingToReport));
            } finally {
                progress = null;
            }
        });
    }

    void progress(RoutingContext request) {
        String device = Query.device(request, bus.site()).meta().device();
        Optional<Progress> now =
                Optional.ofNullable(progress).filter(made -> made.device().equals(device));
        responses.object(request, out -> {
            out.writeBooleanField("running", now.isPresent());
            if (now.isPresent()) {
                out.writeNumberField("share", now.get().share());
                out.writeStringField("text", now.get().text());
            }
        });
    }

    private static ReportPeriod period(Query query) {
        Optional<String> month = query.text("month");
        Optional<String> day = query.text("day");
        if (month.isPresent() == day.isPresent()) {
            throw new HttpError(400, "give either month, like 2026-11, or day, like 2026-11-05");
        }
        return month.map(ReportPeriod::month).orElseGet(() -> ReportPeriod.day(day.orElseThrow()));
    }
}
