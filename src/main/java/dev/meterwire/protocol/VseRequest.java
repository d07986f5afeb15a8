package dev.meterwire.protocol;

import java.util.List;
import java.util.Set;

/** The three requests of the VSE water meter. */
public final class VseRequest implements Request {
    public static final int DISCOVER = 0x00;
    public static final int VOLUME_REPLY = 0x01;
    public static final int PARAMETERS = 0x05;
    public static final int VOLUME = 0x06;

    private final VseFrame message;
    private final byte[] frame;
    private final String meaning;
    private final Set<Integer> replyLengths;
    private final Set<Integer> replyCommands;
    /** Who may answer; anyone, if empty. */
    private final Set<Integer> replySerials;

    private VseRequest(
            VseFrame message, String meaning, Set<Integer> lengths, Set<Integer> commands, Set<Integer> serials) {
        this.message = message;
        this.frame = message.encode();
        this.meaning = meaning;
        this.replyLengths = lengths;
        this.replyCommands = commands;
        this.replySerials = serials;
    }

    /** Every meter answers, so it works with only one on the line. The reply's data is the serial number, low byte first. */
    public static VseRequest discover() {
        VseFrame message = new VseFrame(0, 0, DISCOVER, new byte[0]);
        return new VseRequest(
                message, "discover the serial number", Set.of(VseFrame.OVERHEAD), Set.of(DISCOVER), Set.of());
    }

    /** The vendor gives the reply's length as 14 and lists 20 bytes, so both are taken. */
    public static VseRequest volume(int serial) {
        VseFrame message = new VseFrame(VseFrame.METER, serial, VOLUME, new byte[0]);
        return new VseRequest(message, "read the volume", Set.of(14, 20), Set.of(VOLUME_REPLY, VOLUME), Set.of(serial));
    }

    /** This request also sets the serial number, so it carries the current one. */
    public static VseRequest parameters(int serial) {
        return renumber(serial, serial);
    }

    public static VseRequest renumber(int serial, int newSerial) {
        return new VseRequest(
                new VseFrame(VseFrame.METER, serial, PARAMETERS, lowByteFirst(newSerial)),
                serial == newSerial ? "read the parameters" : "change the serial number",
                Set.of(62),
                Set.of(PARAMETERS),
                Set.copyOf(List.of(serial, newSerial)));
    }

    @Override
    public byte[] frame() {
        return frame;
    }

    @Override
    public String meaning() {
        return meaning;
    }

    @Override
    public boolean writes() {
        return replySerials.size() > 1;
    }

    @Override
    public int replyKey() {
        // Above every Modbus key.
        return (message.command() + 1) << 16 | message.serial();
    }

    @Override
    public int instrumentKey() {
        // Above every Modbus address.
        return 1 << 16 | message.serial();
    }

    @Override
    public List<Request> resyncRequests() {
        return switch (message.command()) {
            case VOLUME -> List.of(parameters(message.serial()));
            case PARAMETERS -> List.of(volume(message.serial()));
            default -> List.of();
        };
    }

    @Override
    public Match match(byte[] buffer, int offset, int end) {
        int length = buffer[offset] & 0xFF;
        int have = end - offset;
        if (!replyLengths.contains(length) || (have > 1 && (buffer[offset + 1] & 0xFF) != VseFrame.METER)) {
            return Match.Not.THIS;
        }
        if (have < length) {
            // Until the device type is seen, the length may be a stray byte.
            return new Match.Partial(have > 1 ? length - have : 1);
        }
        return VseFrame.decode(buffer, offset, length).map(this::read).orElse(Match.Not.INTACT);
    }

    private Match read(VseFrame reply) {
        if (!replyCommands.contains(reply.command())) {
            return Match.Not.THIS;
        }
        if (replySerials.isEmpty()) {
            return new Match.Data(lowByteFirst(reply.serial()));
        }
        return replySerials.contains(reply.serial()) ? new Match.Data(reply.data()) : Match.Not.THIS;
    }

    private static byte[] lowByteFirst(int word) {
        return new byte[] {(byte) word, (byte) (word >> 8)};
    }
}
