package dev.meterwire.mqtt;

/** The broker does not take one message. The connection goes on. */
public final class Refusal extends Exception {
    private final boolean tooLarge;

    Refusal(String reason, boolean tooLarge) {
        super(reason, null, false, false);
        this.tooLarge = tooLarge;
    }

    /** Whether the failure is a refusal of a message for its size, so that it is no use to send it again. */
    public static boolean isTooLarge(Throwable failure) {
        return failure instanceof Refusal refusal && refusal.tooLarge;
    }
}
