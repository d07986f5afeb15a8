package dev.meterwire.mqtt;

/** The broker does not take one message. The connection goes on. */
public final class MessageRefusedException extends Exception {
    private final boolean tooLarge;

    MessageRefusedException(String reason, boolean tooLarge) {
        super(reason, null, false, false);
        this.tooLarge = tooLarge;
    }

    /** Whether the failure is a refusal of a message for its size, so that it is no use to send it again. */
    public static boolean isTooLarge(Throwable failure) {
        return failure instanceof MessageRefusedException refusal && refusal.tooLarge;
    }
}
