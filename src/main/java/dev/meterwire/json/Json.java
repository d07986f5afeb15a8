package dev.meterwire.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collection;

/** Jackson's streaming API, set up once. */
public final class Json {
    /** Several times what any command needs. */
    public static final int MAX_DEPTH = 8;

    private static final JsonFactory FACTORY = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(MAX_DEPTH)
                    .maxNumberLength(100)
                    .build())
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    /** Writes some JSON. */
    @FunctionalInterface
    public interface Content {
        void write(JsonGenerator out) throws IOException;
    }

    /** Writes the fields of one item. */
    @FunctionalInterface
    public interface Fields<T> {
        void write(T item) throws IOException;
    }

    private Json() {}

    /** One value of any kind, as UTF-8. */
    public static byte[] value(Content content) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
        try (JsonGenerator out = FACTORY.createGenerator(bytes)) {
            content.write(out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** An object with the given fields, as UTF-8. */
    public static byte[] object(Content fields) {
        return value(out -> {
            out.writeStartObject();
            fields.write(out);
            out.writeEndObject();
        });
    }

    /** An object with the given fields, as text. */
    public static String text(Content fields) {
        return new String(object(fields), UTF_8);
    }

    /** A field with an array of objects, one for each item. */
    public static <T> void objects(JsonGenerator out, String field, Collection<T> items, Fields<T> fields)
            throws IOException {
        out.writeArrayFieldStart(field);
        for (T item : items) {
            out.writeStartObject();
            fields.write(item);
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    /** A field with an array of strings. */
    public static void strings(JsonGenerator out, String field, Collection<String> strings) throws IOException {
        out.writeArrayFieldStart(field);
        for (String string : strings) {
            out.writeString(string);
        }
        out.writeEndArray();
    }

    /** A parser that refuses duplicate keys and deep nesting. */
    public static JsonParser parser(String text) throws IOException {
        return FACTORY.createParser(text);
    }
}
