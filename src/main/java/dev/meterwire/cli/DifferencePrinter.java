package dev.meterwire.cli;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.meterwire.event.Outcome;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.json.EventJson;
import dev.meterwire.json.Json;
import dev.meterwire.settings.Difference;
import dev.meterwire.settings.InstrumentSettings;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/** How an instrument's settings differ from a file, and what a restore did about it. */
record DifferencePrinter(Output output) {
    void print(List<Difference> differences, int compared) {
        if (output.isJson()) {
            output.json(out -> {
                out.writeNumberField("compared", compared);
                writeJson(out, "differences", differences);
            });
            return;
        }
        printTable(differences);
        output.say(differences.size() + " of the file's " + compared + " settings differ");
    }

    void print(InstrumentSettings.Restored restored) {
        Outcome outcome = restored.outcome();
        if (output.isJson()) {
            output.json(out -> {
                out.writeStringField("status", outcome.status().keyword());
                if (outcome.reason() != null) {
                    out.writeStringField("reason", outcome.reason().keyword());
                }
                out.writeStringField("message", outcome.message());
                writeJson(out, "differences", restored.before());
                writeJson(out, "remaining", restored.after());
            });
            return;
        }
        printTable(restored.before());
        output.say(outcome.verdict() + ": " + outcome.message());
        if (!restored.after().isEmpty() && !restored.after().equals(restored.before())) {
            output.say("These still differ:");
            printTable(restored.after());
        }
    }

    private void printTable(List<Difference> differences) {
        if (differences.isEmpty()) {
            return;
        }
        Table table = new Table("SETTING", "INSTRUMENT", "FILE", "");
        for (Difference difference : differences) {
            Value actual = difference.actual();
            String remark = switch (difference.kind()) {
                case RESTORABLE -> "";
                case NEVER_RESTORED -> "never restored";
                case UNREADABLE -> "not restored, since it cannot be read";
                case ABSENT -> "this instrument has no such setting";
            };
            table.row(
                    difference.name(),
                    actual == null ? "-" : actual.display(),
                    difference.wanted().display(),
                    remark);
        }
        table.print(output.out(), "");
    }

    private static void writeJson(JsonGenerator out, String field, List<Difference> differences) throws IOException {
        Json.objects(out, field, differences, difference -> {
            out.writeStringField("setting", difference.name());
            out.writeFieldName("instrument");
            EventJson.value(out, Objects.requireNonNullElse(difference.actual(), Value.fault(Quality.INVALID)));
            out.writeFieldName("file");
            EventJson.value(out, difference.wanted());
            out.writeStringField("kind", difference.kind().keyword());
        });
    }
}
