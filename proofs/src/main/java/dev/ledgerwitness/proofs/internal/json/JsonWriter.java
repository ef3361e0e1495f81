package dev.ledgerwitness.proofs.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.internal.Text;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a tree as UTF-8. Every manifest and every audited leaf passes through here, so it makes no text on the way. */
final class JsonWriter {
    enum Style {
        JCS,
        PACK,
        COMPACT,
        PRETTY
    }

    private static final byte[] NOTHING = {};

    private final Style style;
    private final boolean canonical;
    private byte[] out = new byte[1024];
    private int length;

    /** A value whose bytes the caller has already, and those bytes. */
    private @Nullable Json known;

    private byte[] knownBytes = NOTHING;

    private JsonWriter(Style style) {
        this.style = style;
        this.canonical = style == Style.JCS || style == Style.PACK;
    }

    static byte[] write(Json value, Style style) {
        JsonWriter writer = new JsonWriter(style);
        writer.value(value, 0);
        return Arrays.copyOf(writer.out, writer.length);
    }

    static byte[] writeForPacks(Json value, Json part, byte[] bytesOfPart) {
        JsonWriter writer = new JsonWriter(Style.PACK);
        writer.reserve(2 * bytesOfPart.length);
        writer.known = part;
        writer.knownBytes = bytesOfPart;
        writer.value(value, 0);
        return Arrays.copyOf(writer.out, writer.length);
    }

    @SuppressWarnings("ReferenceEquality")
    private void value(Json value, int depth) {
        if (value instanceof Json.Str string) {
            string(string.value());
        } else if (value == known) {
            put(knownBytes);
        } else if (value instanceof JsonObject object) {
            object(object, depth);
        } else if (value instanceof Json.Array array) {
            array(array.items(), depth);
        } else if (value instanceof Json.Num number) {
            put(
                    switch (style) {
                        case JCS -> Numbers.jcs(number.literal());
                        case PACK -> Numbers.pack(number.literal());
                        case COMPACT, PRETTY -> number.literal();
                    });
        } else {
            put(value.toString().toLowerCase(Locale.ROOT));
        }
    }

    private void object(JsonObject object, int depth) {
        List<Map.Entry<String, Json>> members = object.entries();
        if (canonical) {
            // Java compares strings by UTF-16 code unit, which is the order that RFC 8785 asks for.
            members.sort(Map.Entry.comparingByKey());
        }
        put('{');
        for (int i = 0; i < members.size(); i++) {
            separate(i, depth + 1);
            string(members.get(i).getKey());
            put(':');
            if (style == Style.PRETTY) {
                put(' ');
            }
            value(members.get(i).getValue(), depth + 1);
        }
        close('}', members.size(), depth);
    }

    private void array(List<Json> items, int depth) {
        put('[');
        for (int i = 0; i < items.size(); i++) {
            separate(i, depth + 1);
            value(items.get(i), depth + 1);
        }
        close(']', items.size(), depth);
    }

    private void separate(int position, int depth) {
        if (position > 0) {
            put(',');
        }
        if (style == Style.PRETTY) {
            put("\n" + "  ".repeat(depth));
        }
    }

    private void close(char bracket, int count, int depth) {
        if (count > 0) {
            separate(0, depth);
        }
        put(bracket);
    }

    private void string(String text) {
        put('"');
        if (!putIfPlain(text)) {
            put(canonical ? escape(text) : Text.printable(escape(text)));
        }
        put('"');
    }

    private boolean putIfPlain(String text) {
        reserve(text.length());
        byte[] target = out;
        int start = length;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < ' ' || c >= 0x7F || c == '"' || c == '\\') {
                return false;
            }
            target[start + i] = (byte) c;
        }
        length += text.length();
        return true;
    }

    private void put(char ascii) {
        reserve(1);
        out[length++] = (byte) ascii;
    }

    private void put(String text) {
        put(text.getBytes(UTF_8));
    }

    private void put(byte[] bytes) {
        reserve(bytes.length);
        System.arraycopy(bytes, 0, out, length, bytes.length);
        length += bytes.length;
    }

    private void reserve(int count) {
        if (out.length - length < count) {
            out = Arrays.copyOf(out, Math.max(2 * out.length, Math.addExact(length, count)));
        }
    }

    private static String escape(String text) {
        StringBuilder escaped = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            int shortForm = "\"\\\b\t\n\f\r".indexOf(c);
            if (shortForm >= 0) {
                escaped.append('\\').append("\"\\btnfr".charAt(shortForm));
            } else if (c < ' ') {
                escaped.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                escaped.append(c);
            }
        }
        return escaped.toString();
    }
}
