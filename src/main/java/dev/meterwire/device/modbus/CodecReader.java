package dev.meterwire.device.modbus;

import static dev.meterwire.device.modbus.PointKeys.BIT;
import static dev.meterwire.device.modbus.PointKeys.BITS;
import static dev.meterwire.device.modbus.PointKeys.BYTE_ORDER;
import static dev.meterwire.device.modbus.PointKeys.CHOICES;
import static dev.meterwire.device.modbus.PointKeys.ENCODING;
import static dev.meterwire.device.modbus.PointKeys.LENGTH;
import static dev.meterwire.device.modbus.PointKeys.OFFSET;
import static dev.meterwire.device.modbus.PointKeys.OF_CODES;
import static dev.meterwire.device.modbus.PointKeys.OF_NUMBERS;
import static dev.meterwire.device.modbus.PointKeys.OF_TEXT;
import static dev.meterwire.device.modbus.PointKeys.SCALE;
import static dev.meterwire.device.modbus.PointKeys.SENTINELS;
import static dev.meterwire.device.modbus.PointKeys.SIGN;
import static dev.meterwire.device.modbus.PointKeys.TYPE;
import static dev.meterwire.device.modbus.PointKeys.refuse;

import dev.meterwire.device.ByteOrder;
import dev.meterwire.device.WordOrder;
import dev.meterwire.yaml.Section;
import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the keys that say how a point's registers hold its value. */
record CodecReader(Section keys, Table table, ByteOrder profileOrder) {
    private static final Pattern BIT_RANGE = Pattern.compile("(\\d{1,2})\\h*(?:-|\\.\\.)\\h*(\\d{1,2})");

    PointCodec read() {
        if (table.holdsBits()) {
            refuse(keys, List.of(TYPE, BYTE_ORDER), "a " + table.keyword() + " is a single bit");
            refuse(keys, OF_CODES, "a " + table.keyword() + " is a single bit");
        }
        ByteOrder order = table.holdsBits() ? ByteOrder.ABCD : PointKeys.order(keys, profileOrder);
        DataType type = TYPE.find(keys).orElse(SIGN.isGiven(keys) ? DataType.INT16 : DataType.UINT16);
        if (type == DataType.STRING) {
            refuse(keys, OF_CODES, "a string is not a number");
            refuse(keys, OF_NUMBERS, "a string is not a number");
            // Text starts in its first register, whichever way the words of a number go.
            ByteOrder inRegister = ByteOrder.of(WordOrder.HIGH_FIRST, order.swapsBytes());
            return new PointCodec.Text(LENGTH.get(keys), ENCODING.get(keys), inRegister);
        }
        refuse(keys, OF_TEXT, "its type is not string");
        BitField field = field(type, order);
        return new PointCodec.Coded(field, mapping(field), CodeTableReader.sentinels(SENTINELS.get(keys), field));
    }

    private BitField field(DataType type, ByteOrder order) {
        if (type.kind != DataType.Kind.UNSIGNED) {
            refuse(keys, List.of(BIT, BITS), "bits are taken from an unsigned type");
        }
        if (type.kind != DataType.Kind.SIGNED) {
            refuse(keys, List.of(SIGN), "only int16, int32 and int64 have a sign");
        }
        if (BIT.isGiven(keys)) {
            refuse(keys, List.of(BITS), "'bit' is given too");
            return new BitField(type, order, BIT.node(keys).integer(0, type.bits() - 1), 1, false);
        }
        if (!BITS.isGiven(keys)) {
            return new BitField(type, order, 0, type.bits(), SIGN.get(keys).equals("magnitude"));
        }
        Matcher range = BIT_RANGE.matcher(BITS.get(keys));
        if (range.matches()) {
            int one = Integer.parseInt(range.group(1));
            int other = Integer.parseInt(range.group(2));
            if (Math.max(one, other) < type.bits()) {
                return new BitField(type, order, Math.min(one, other), Math.abs(one - other) + 1, false);
            }
        }
        throw BITS.node(keys).expected("a range like 4-7, within 0-" + (type.bits() - 1));
    }

    private ValueMapping mapping(BitField field) {
        if (CHOICES.isGiven(keys)) {
            refuse(keys, OF_NUMBERS, "a point with choices is not a number");
            if (field.type().isFloat()) {
                throw CHOICES.node(keys).error("choices need a whole-number type");
            }
            return new ValueMapping.Choices(CodeTableReader.choices(CHOICES.get(keys), field));
        }
        if (table.holdsBits() || BIT.isGiven(keys)) {
            refuse(keys, OF_NUMBERS, "a single bit is not a number");
            return new ValueMapping.OnOff();
        }
        if (SCALE.get(keys) == 0) {
            throw SCALE.node(keys).expected("a number other than 0");
        }
        return new ValueMapping.Scaled(
                field, BigDecimal.valueOf(SCALE.get(keys)), BigDecimal.valueOf(OFFSET.get(keys)));
    }
}
