package dev.meterwire.device;

import dev.meterwire.event.Exchanged;
import dev.meterwire.protocol.Match;

/** An exchange that gave no usable data. The message is for a person. */
public final class ExchangeException extends RuntimeException {
    private static final int NO_CODE = -1;

    private final Exchanged.Ending ending;
    private final int code;

    public ExchangeException(Exchanged.Ending ending, String message) {
        this(ending, NO_CODE, message);
    }

    private ExchangeException(Exchanged.Ending ending, int code, String message) {
        super(message, null, false, false);
        this.ending = ending;
        this.code = code;
    }

    public static ExchangeException refused(Match.Refusal refusal) {
        return new ExchangeException(
                Exchanged.Ending.REFUSED, refusal.code(), "exception " + refusal.code() + ": " + refusal.meaning());
    }

    /** A well-formed reply whose content the driver cannot use. */
    public static ExchangeException unusable(String message) {
        return new ExchangeException(Exchanged.Ending.GARBLED, message);
    }

    public static boolean is(Throwable failure, Exchanged.Ending ending) {
        return failure instanceof ExchangeException exchange && exchange.ending == ending;
    }

    /** Whether the failure is an exception reply with that code. */
    public static boolean isRefusal(Throwable failure, int code) {
        return failure instanceof ExchangeException exchange && exchange.code == code;
    }

    public Exchanged.Ending ending() {
        return ending;
    }
}
