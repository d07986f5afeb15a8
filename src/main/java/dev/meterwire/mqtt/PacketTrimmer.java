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
    /** The longest topic and its packet id leave a payload that is still too large to be taken for a command. */
    static final int LONGEST = 2 + 0xFFFF + 2 + CommandJson.MAX_BYTES + 1;

    private static final int LENGTH_BYTES = 4;

    /** The decoder's limit counts the fixed header too. */
    static final int LONGEST_PACKET = 1 + LENGTH_BYTES + LONGEST;

    private final Runnable heard;
    private int toPass;
    private int toDrop;

    /** @param heard is told of every arrival, which shows that the link is alive even while a long packet comes in */
    PacketTrimmer(Runnable heard) {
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

    /** False if the fixed header is not whole yet. */
    private boolean readHeader(ByteBuf in, ByteBuf passed) {
        int length = 0;
        for (int index = 0; index < LENGTH_BYTES; index++) {
            if (in.readableBytes() < index + 2) {
                return false;
            }
            byte digit = in.getByte(in.readerIndex() + 1 + index);
            length |= (digit & 0x7F) << (7 * index);
            if (digit >= 0) {
                passed.writeByte(in.readByte());
                in.skipBytes(index + 1);
                toPass = Math.min(length, LONGEST);
                toDrop = length - toPass;
                writeLength(passed, toPass);
                return true;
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
