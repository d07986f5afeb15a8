package dev.meterwire.protocol;

/** The requests that went unanswered before the present one. Their replies may still come, and are not its reply. */
public interface EarlierRequests {
    EarlierRequests NONE = new EarlierRequests() {
        @Override
        public Match match(byte[] buffer, int offset, int end) {
            return Match.Not.THIS;
        }

        @Override
        public void take(byte[] frame, boolean fitsPresent) {}
    };

    /** Whether a reply to any of them starts at {@code offset}, as {@link Request#match} tells it for one. */
    Match match(byte[] buffer, int offset, int end);

    /**
     * Takes a whole reply that has matched.
     *
     * @param fitsPresent whether it could also be the reply to the present request
     */
    void take(byte[] frame, boolean fitsPresent);
}
