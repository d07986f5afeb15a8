package dev.meterwire.mqtt;

import dev.meterwire.json.CommandJson;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.List;

/**
 * Cuts an oversized incoming packet short as it streams past. The MQTT decoder would either hold all of it in memory
 * or drop the connection, and a retained message would then do that again at every reconnect.
 */
final class PacketTrimmer extends ByteToMessageDecoder {
    /** The longest topic, a packet id and no properties leave a payload that is still too large to be taken for a command. */
    static final int LONGEST = 2 + 0xFFFF + 2 + 1 + CommandJson.MAX_BYTES + 1;

    private static final int LENGTH_BYTES = 4;

    /** The decoder's limit counts the fixed header too. */
    static final int LONGEST_PACKET = 1 + LENGTH_BYTES + LONGEST;

    private static final int PUBLISH = 3;
    private static final int QOS_BITS = 0x06;

    /** A payload of this length is refused as too large, whatever it holds. */
    private static final int REFUSED_LENGTH = CommandJson.MAX_BYTES + 1;

    private final boolean mqtt5;
    private final Runnable heard;
    private int toPass;
    private int toDrop;

    /** @param heard is told of every arrival, which shows that the link is alive even while a long packet comes in */
    PacketTrimmer(boolean mqtt5, Runnable heard) {
        this.mqtt5 = mqtt5;
        this.heard = heard;
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        heard.run();
        ByteBuf passed = context.alloc().buffer(in.readableBytes());
        while (in.isReadable() && (toPass > 0 || toDrop > 0 || readHeader(in, passed))) {
            int passing = Math.min(toPass, in.readableBytes());
            passed.writeBytes(in, passing);
            toPass -= passing;
            int dropping = Math.min(toDrop, in.readableBytes());
            in.skipBytes(dropping);
            toDrop -= dropping;
        }
        if (passed.isReadable()) {
            out.add(passed);
        } else {
            passed.release();
        }
    }

    /** False if the header is not whole yet. */
    private boolean readHeader(ByteBuf in, ByteBuf passed) {
        ByteBuf header = in.duplicate();
        int type = header.readUnsignedByte();
        int length = readLength(header);
        if (length < 0) {
            return false;
        }
        int start = header.readerIndex();
        if (mqtt5 && length > LONGEST && type >> 4 == PUBLISH) {
            int addressing =
                    header.isReadable(2) ? 2 + header.getUnsignedShort(start) + ((type & QOS_BITS) == 0 ? 0 : 2) : 2;
            int properties = header.isReadable(addressing) ? readLength(header.skipBytes(addressing)) : -1;
            if (properties < 0) {
                return false;
            }
            if (header.readerIndex() - start + properties > LONGEST - REFUSED_LENGTH) {
                // A cut would fall among the properties, or leave a payload that looks whole. Only the topic is kept.
                writeLength(passed.writeByte(type), addressing + 1 + REFUSED_LENGTH);
                passed.writeBytes(in.readerIndex(start), addressing).writeZero(1 + REFUSED_LENGTH);
                toDrop = length - addressing;
                return true;
            }
        }
        in.readerIndex(start);
        toPass = Math.min(length, LONGEST);
        toDrop = length - toPass;
        writeLength(passed.writeByte(type), toPass);
        return true;
    }

    /** Negative if it is not whole yet. */
    private static int readLength(ByteBuf in) {
        int length = 0;
        for (int index = 0; index < LENGTH_BYTES; index++) {
            if (!in.isReadable()) {
                return -1;
            }
            byte digit = in.readByte();
            length |= (digit & 0x7F) << (7 * index);
            if (digit >= 0) {
                return length;
            }
        }
        throw new IllegalStateException("it does not speak MQTT");
    }

    private static void writeLength(ByteBuf out, int length) {
        int rest = length;
        for (; rest > 0x7F; rest >>>= 7) {
            out.writeByte(rest | 0x80);
        }
        out.writeByte(rest);
    }
}
