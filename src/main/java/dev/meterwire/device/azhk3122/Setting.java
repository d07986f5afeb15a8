package dev.meterwire.device.azhk3122;

import dev.meterwire.event.Point;
import dev.meterwire.event.Quality;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.Bytes;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * A setting and its register. The point's type gives the encoding: a number is a float in two registers, and all else
 * is one register.
 *
 * @param codes for an enumeration or a flag, the value that each code stands for, from 0
 */
record Setting(int register, Point point, List<Value> codes) {
    /** A setting that can be written. */
    static Setting at(int register, Point point) {
        List<Value> codes = point.type() == Point.Type.BOOLEAN
                ? List.of(Value.of(false), Value.of(true))
                : point.choices().stream().map(Value::of).toList();
        return new Setting(register, point.as(Point.Role.SETTING).canBeSet(), codes);
    }

    /** A setting that is only shown. */
    static Setting shown(int register, Point point, List<Value> codes) {
        return new Setting(register, point.as(Point.Role.SETTING), codes);
    }

    String name() {
        return point.name();
    }

    boolean isFloat() {
        return point.type() == Point.Type.NUMBER;
    }

    /** In registers. */
    int width() {
        return isFloat() ? 2 : 1;
    }

    /** @param data of a read that started at register {@code first} */
    Value decode(byte[] data, int first) {
        if (isFloat()) {
            return Value.ofFloat(ByteBuffer.wrap(data).getFloat(2 * (register - first)));
        }
        int word = Bytes.word(data, register - first);
        if (codes.isEmpty()) {
            return Value.of(word);
        }
        return word < codes.size() ? codes.get(word) : Value.fault(Quality.INVALID);
    }

    /** @param value one that the point has accepted */
    byte[] encode(Value value) {
        if (!codes.isEmpty()) {
            return Bytes.words(codes.indexOf(value));
        }
        double number = value.number().orElseThrow();
        return isFloat() ? ByteBuffer.allocate(4).putFloat((float) number).array() : Bytes.words((int) number);
    }
}
