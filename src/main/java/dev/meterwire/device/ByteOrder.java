package dev.meterwire.device;

import dev.meterwire.event.Keyword;

/** The order in which a number's bytes are sent, where A is the most significant. Longer numbers go on in the same way. */
public enum ByteOrder implements Keyword {
    ABCD(WordOrder.HIGH_FIRST, false),
    CDAB(WordOrder.LOW_FIRST, false),
    BADC(WordOrder.HIGH_FIRST, true),
    DCBA(WordOrder.LOW_FIRST, true);

    private final WordOrder words;
    private final boolean swapsBytes;

    ByteOrder(WordOrder words, boolean swapsBytes) {
        this.words = words;
        this.swapsBytes = swapsBytes;
    }

    public static ByteOrder of(WordOrder words, boolean swapsBytes) {
        if (words == WordOrder.HIGH_FIRST) {
            return swapsBytes ? BADC : ABCD;
        }
        return swapsBytes ? DCBA : CDAB;
    }

    /** Whether each register has its low byte first. */
    public boolean swapsBytes() {
        return swapsBytes;
    }

    /** Turns one number's bytes from this order to big-endian, or back. */
    public byte[] arrange(byte[] number) {
        byte[] inOrder = words.arrange(number);
        if (!swapsBytes) {
            return inOrder;
        }
        byte[] swapped = new byte[inOrder.length];
        for (int at = 0; at < swapped.length; at++) {
            swapped[at] = inOrder[at ^ 1];
        }
        return swapped;
    }
}
