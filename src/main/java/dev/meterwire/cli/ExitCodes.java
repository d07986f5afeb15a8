package dev.meterwire.cli;

import dev.meterwire.event.Outcome;
import dev.meterwire.event.Reason;
import java.util.EnumSet;
import java.util.Set;
import picocli.CommandLine.ExitCode;

/** A command's outcome as an exit status. */
final class ExitCodes {
    /** Trying again cannot help with these: the call or the configuration has to change. */
    private static final Set<Reason> WRONG_CALL = EnumSet.of(
            Reason.MALFORMED,
            Reason.UNKNOWN_DEVICE,
            Reason.UNKNOWN_POINT,
            Reason.NOT_WRITABLE,
            Reason.OUT_OF_RANGE,
            Reason.TOO_LARGE);

    private ExitCodes() {}

    static int exitStatus(Outcome outcome) {
        if (outcome.isSuccess()) {
            return ExitCode.OK;
        }
        return WRONG_CALL.contains(outcome.reason()) ? ExitCode.USAGE : ExitCode.SOFTWARE;
    }
}
