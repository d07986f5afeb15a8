package dev.meterwire.device;

import dev.meterwire.event.Point;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import dev.meterwire.protocol.Framing;
import dev.meterwire.protocol.ModbusFrame;
import dev.meterwire.protocol.Request;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Instruments that answer as a test tells them to. */
public final class Stubs {
    public static final Simulator SILENT = request -> Optional.empty();

    private Stubs() {}

    public static byte[] hex(String bytes) {
        return HexFormat.of().parseHex(bytes.replace(" ", ""));
    }

    public static byte[] floats(float... numbers) {
        ByteBuffer bytes = ByteBuffer.allocate(4 * numbers.length);
        bytes.asFloatBuffer().put(numbers);
        return bytes.array();
    }

    /** Answers requests that start with those bytes by {@code reply}, and leaves the others to the instrument. */
    public static Simulator when(String start, Simulator reply, Simulator instrument) {
        return request -> (Bytes.hex(request).startsWith(start) ? reply : instrument).answer(request);
    }

    /** An RTU reply with the request's address and function, and then these bytes. */
    public static Simulator replying(byte[] data) {
        return request -> Optional.of(Framing.RTU.encode(new ModbusFrame(request[0] & 0xFF, request[1], data)));
    }

    /** The reply to a read: these bytes after their count. */
    public static Simulator reading(byte[] data) {
        return replying(Bytes.counted(data));
    }

    public static Simulator refusing(int code) {
        return request -> Optional.of(Framing.RTU.encode(
                new ModbusFrame(request[0] & 0xFF, request[1] | ModbusFrame.EXCEPTION_BIT, new byte[] {(byte) code})));
    }

    /** Acknowledges a write, and does not carry it out. */
    public static Simulator ignoring() {
        return request -> replying(Arrays.copyOfRange(request, 2, 6)).answer(request);
    }

    /** Carries the request out, and loses the reply. */
    public static Simulator unheard(Simulator instrument) {
        return request -> instrument.answer(request).filter(reply -> false);
    }

    /** The RTU requests so far, in hex and without their checksums. */
    public static List<String> sent(DriverBench bench) {
        return bench.requests.stream().map(Stubs::withoutChecksum).toList();
    }

    /** Those of them that can change the instrument. */
    public static List<String> written(DriverBench bench) {
        return bench.requests.stream()
                .filter(Request::writes)
                .map(Stubs::withoutChecksum)
                .toList();
    }

    /** The names of the described points that have that role. */
    public static List<String> names(DriverBench bench, Point.Role role) {
        return bench.driver.describe().points().stream()
                .filter(point -> point.role() == role)
                .map(Point::name)
                .toList();
    }

    /** Each value as a person would read it. */
    public static Map<String, String> shown(Map<String, Value> values) {
        Map<String, String> shown = new LinkedHashMap<>();
        values.forEach((name, value) -> shown.put(name, value.display()));
        return shown;
    }

    public static double number(Map<String, Value> values, String name) {
        return values.get(name).number().orElseThrow();
    }

    private static String withoutChecksum(Request request) {
        return Bytes.hex(Arrays.copyOf(request.frame(), request.frame().length - 2));
    }
}
