package dev.meterwire.mqtt;

import static java.util.Objects.requireNonNullElse;

import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.handler.codec.mqtt.MqttMessageIdVariableHeader;
import io.netty.handler.codec.mqtt.MqttMessageType;
import io.netty.handler.codec.mqtt.MqttPubReplyMessageVariableHeader;
import io.netty.handler.codec.mqtt.MqttReasonCodeAndPropertiesVariableHeader;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads MQTT 5's reason codes before the client library sees them. It throws on a code that the specification does not
 * list for that packet, and Mosquitto answers a PUBLISH with one.
 */
final class ReasonCodes extends ChannelInboundHandlerAdapter {
    static final int TOO_LARGE = 0x95;

    private static final int FIRST_FAILURE = 0x80;

    /** A broker that disconnects for one of these does not blame a message. */
    private static final Set<Integer> ABOUT_THE_SESSION =
            Set.of(0x00, 0x89, 0x8B, 0x8D, 0x8E, 0x96, 0x97, 0x98, 0x9C, 0x9D, 0x9F, 0xA0);

    private final Map<Integer, Integer> refusals = new HashMap<>();
    private @Nullable Integer disconnect;

    static boolean isFailure(int code) {
        return code >= FIRST_FAILURE;
    }

    static String name(int code) {
        return switch (code) {
            case 0x00 -> "a normal disconnection";
            case 0x87 -> "not authorised";
            case 0x89 -> "the server is busy";
            case 0x8B -> "the server is shutting down";
            case 0x8D -> "the keep-alive ran out";
            case 0x8E -> "another client has taken over the client id";
            case 0x90 -> "the topic is not valid";
            case TOO_LARGE -> "the packet is too large";
            case 0x96 -> "the message rate is too high";
            case 0x97 -> "quota exceeded";
            case 0x98 -> "an administrator's action";
            case 0x99 -> "the payload's format is not valid";
            case 0x9A -> "retained messages are not supported";
            case 0x9C, 0x9D -> "another server should be used";
            default -> "reason code %02Xh".formatted(code);
        };
    }

    /** The code of the PUBACK for that packet id, which is then forgotten. */
    int takeAcknowledgement(int id) {
        return refusals.isEmpty() ? 0 : requireNonNullElse(refusals.remove(id), 0);
    }

    /** Why the broker said that it disconnected, if it did. */
    Optional<String> disconnectReason() {
        return Optional.ofNullable(disconnect).map(ReasonCodes::name);
    }

    boolean mayBlameMessage() {
        return disconnect == null || !ABOUT_THE_SESSION.contains(disconnect);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object read) {
        if (read instanceof MqttMessage packet && packet.decoderResult().isSuccess()) {
            MqttMessageType type = packet.fixedHeader().messageType();
            if (type == MqttMessageType.PUBACK
                    && packet.variableHeader() instanceof MqttPubReplyMessageVariableHeader header
                    && isFailure(Byte.toUnsignedInt(header.reasonCode()))) {
                refusals.put(header.messageId(), Byte.toUnsignedInt(header.reasonCode()));
                context.fireChannelRead(
                        new MqttMessage(packet.fixedHeader(), MqttMessageIdVariableHeader.from(header.messageId())));
                return;
            }
            if (type == MqttMessageType.DISCONNECT
                    && packet.variableHeader() instanceof MqttReasonCodeAndPropertiesVariableHeader header) {
                disconnect = Byte.toUnsignedInt(header.reasonCode());
                ChannelFuture unused = context.close();
                return;
            }
        }
        context.fireChannelRead(read);
    }
}
