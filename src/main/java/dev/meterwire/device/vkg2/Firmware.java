package dev.meterwire.device.vkg2;

/**
 * The firmware's version, and what follows from it.
 *
 * @param hasSettings whether it has the password, and the gas and limiter settings
 */
record Firmware(int version, int edition, boolean hasSettings) {
    private static final int FIRST_WITH_SETTINGS = 3;

    /** Early firmware gives a bare version; later, the version and its edition in a nibble each. */
    static Firmware of(byte[] data) {
        int high = (data[1] >> 4) & 0xF;
        int low = data[1] & 0xF;
        int version = high == 0 ? low : high;
        return new Firmware(version, high == 0 ? 0 : low, version >= FIRST_WITH_SETTINGS);
    }

    /** Version 3 got its settings in October 2004, without a new number, so only asking for them tells. */
    boolean mayLackSettings() {
        return version == FIRST_WITH_SETTINGS;
    }

    Firmware withoutSettings() {
        return new Firmware(version, edition, false);
    }

    /** Version 4.04 added one, for an input without current. */
    int alarmsPerPipe() {
        return version > 4 || (version == 4 && edition >= 4) ? 12 : 11;
    }

    String display() {
        return version + (edition < 10 ? ".0" : ".") + edition;
    }
}
