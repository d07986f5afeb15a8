package dev.meterwire.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.json.Json;
import dev.meterwire.scan.Findings;
import dev.meterwire.scan.PortList;
import dev.meterwire.scan.Scan;
import dev.meterwire.scan.Search;
import dev.meterwire.scan.SiteYaml;
import java.io.IOException;
import java.util.List;

/** The end of a scan: the configuration on standard output, and whatever else a person should know on standard error. */
record ScanPrinter(Output output, Search search, Scan.Report report) {
    void print() throws IOException {
        report.hearing().remarks().forEach(output::warn);
        report.cutShort().ifPresent(cause -> output.warn("the scan did not finish: " + cause));
        report.findings()
                .elsewhere()
                .forEach(find -> output.warn("the %s is left out: it answers at %s, and the others do not"
                        .formatted(find.sighting().inWords(), find.format())));
        if (report.findings().isEmpty()) {
            List<String> advice = report.hearing().advice();
            output.err().println("meterwire: found nothing, and " + advice.get(0) + ". Check:");
            advice.stream().skip(1).forEach(check -> output.err().println("  - " + check));
        }
        if (output.isJson()) {
            output.json(this::writeJson);
        } else if (!report.findings().isEmpty()) {
            output.print(configuration());
        }
    }

    private String configuration() {
        return SiteYaml.of(search, PortList.steadiest(search.port()), report);
    }

    private void writeJson(JsonGenerator out) throws IOException {
        out.writeStringField("port", search.port().toString());
        out.writeBooleanField("finished", report.cutShort().isEmpty());
        Json.objects(out, "devices", report.findings().line(), find -> writeJson(out, find));
        Json.objects(out, "left_out", report.findings().elsewhere(), find -> writeJson(out, find));
        Json.strings(out, "warnings", report.hearing().remarks());
        if (report.findings().isEmpty()) {
            out.writeStringField("heard", report.hearing().verdict().keyword());
        } else {
            out.writeStringField("configuration", configuration());
        }
    }

    private void writeJson(JsonGenerator out, Findings.Find find) throws IOException {
        out.writeStringField("model", find.sighting().model().id());
        out.writeNumberField("address", find.sighting().address());
        if (search.port().canRetune()) {
            out.writeNumberField("baud", find.format().baud());
            out.writeStringField("parity", find.format().parity().word());
            out.writeNumberField("stop_bits", find.format().stopBits());
        }
        out.writeStringField("remark", find.sighting().remark());
    }
}
