package dev.meterwire.device.vkg2;

/** The firmware's version, and what follows from it. */
record Firmware(int version, int edition) {
    /** Early firmware gives a bare version; later, the version and its edition in a nibble each. */
    static Firmware of(byte[] data) {
        int high = (data[1] >> 4) & 0xF;
        int low = data[1] & 0xF;
        return high == 0 ? new Firmware(low, 0) : new Firmware(high, low);
    }

    /** The password, and the gas and limiter settings. */
    boolean hasSettings() {
        return version >= 3;
    }

    /** Version 4.04 added one, for an input without current. */
    int alarmsPerPipe() {
        return version > 4 || (version == 4 && edition >= 4) ? 12 : 11;
    }

    String display() {
        return version + (edition < 10 ? ".0" : ".") + edition;
    }
}
