package dev.meterwire.control;

import dev.meterwire.config.Config;
import dev.meterwire.config.ConfiguredDevice;
import dev.meterwire.event.Keyword;
import dev.meterwire.json.Json;
import dev.meterwire.line.DeviceConfig;
import dev.meterwire.line.LineConfig;
import dev.meterwire.process.ProcessConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;

/**
 * What a client says first. An id alone would not do: two files can share a {@code data_dir} and mean different
 * instruments by one name.
 */
record Handshake(
        String port,
        String device,
        String model,
        long address,
        String fingerprint,
        String user,
        Purpose purpose,
        boolean traced) {
    /** Rises with any change to the messages: after an upgrade, the command line is newer than the running agent. */
    static final int VERSION = 2;

    enum Purpose implements Keyword {
        WATCH,
        /** To make the process safe, as by closing a gate. */
        STOP,
        OTHER
    }

    enum Verdict implements Keyword {
        ACCEPTED,
        /** The agent has no line on that port. */
        NOT_HELD,
        REFUSED
    }

    /** @param remark for a person; may be empty */
    record Answer(Verdict verdict, String remark) {
        static final Answer OTHER_VERSION =
                new Answer(Verdict.REFUSED, "the running agent is of another version; restart it");

        byte[] json() {
            return Json.object(out -> {
                out.writeStringField("verdict", verdict.keyword());
                out.writeStringField("remark", remark);
            });
        }

        static Answer read(byte[] json) {
            try {
                return Message.read(json, in -> new Answer(in.keyword("verdict", Verdict.class), in.text("remark")));
            } catch (IOException unreadable) {
                return OTHER_VERSION;
            }
        }
    }

    static Handshake of(ConfiguredDevice target, Purpose purpose, boolean traced) {
        DeviceConfig device = target.device();
        LineConfig line = target.line();
        return new Handshake(
                line.port().wireName(),
                device.id(),
                device.model().id(),
                device.address(),
                line.fingerprint(),
                System.getProperty("user.name", ""),
                purpose,
                traced);
    }

    /** Empty if it is of another version. */
    static Optional<Handshake> read(byte[] json) {
        try {
            return Message.read(
                    json,
                    in -> in.whole("version") != VERSION
                            ? Optional.empty()
                            : Optional.of(new Handshake(
                                    in.text("port"),
                                    in.text("device"),
                                    in.text("model"),
                                    in.whole("address"),
                                    in.text("fingerprint"),
                                    in.text("user"),
                                    in.keyword("purpose", Purpose.class),
                                    in.flag("traced"))));
        } catch (IOException unreadable) {
            return Optional.empty();
        }
    }

    byte[] json() {
        return Json.object(out -> {
            out.writeNumberField("version", VERSION);
            out.writeStringField("port", port);
            out.writeStringField("device", device);
            out.writeStringField("model", model);
            out.writeNumberField("address", address);
            out.writeStringField("fingerprint", fingerprint);
            out.writeStringField("user", user);
            out.writeStringField("purpose", purpose.keyword());
            out.writeBooleanField("traced", traced);
        });
    }

    /** What an agent with this configuration makes of it. */
    Answer answer(Config config) {
        if (port.equals(ProcessConfig.LINE)) {
            return new Answer(config.process().devices().contains(device) ? Verdict.ACCEPTED : Verdict.NOT_HELD, "");
        }
        Optional<LineConfig> held =
                config.lines().stream().filter(this::isOnOurPort).findFirst();
        if (held.isEmpty()) {
            return new Answer(Verdict.NOT_HELD, "");
        }
        if (held.get().devices().stream().noneMatch(this::isOurDevice)) {
            return new Answer(
                    Verdict.REFUSED,
                    "the running agent holds %s, and has no %s as this file describes it; reload the agent, or stop it"
                            .formatted(port, device));
        }
        return new Answer(
                Verdict.ACCEPTED,
                held.get().fingerprint().equals(fingerprint)
                        ? ""
                        : "this line differs from the running agent's, whose rules hold until it is reloaded");
    }

    private boolean isOurDevice(DeviceConfig other) {
        return other.id().equals(device) && other.model().id().equals(model) && other.address() == address;
    }

    private boolean isOnOurPort(LineConfig line) {
        String theirs = line.port().wireName();
        try {
            Path devices = Path.of("/dev");
            return theirs.equals(port) || Files.isSameFile(devices.resolve(theirs), devices.resolve(port));
        } catch (IOException | InvalidPathException notAFile) {
            return theirs.equalsIgnoreCase(port);
        }
    }
}
