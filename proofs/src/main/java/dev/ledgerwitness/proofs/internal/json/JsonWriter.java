package dev.ledgerwitness.proofs.internal.json;

import dev.ledgerwitness.proofs.internal.Text;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Writes a tree as text. */
final class JsonWriter {
    enum Style {
        JCS,
        PACK,
        COMPACT,
        PRETTY
    }

    private final StringBuilder out = new StringBuilder(512);
    private final Style style;
    private final boolean canonical;

    private JsonWriter(Style style) {
        this.style = style;
        this.canonical = style == Style.JCS || style == Style.PACK;
    }

    static String write(Json value, Style style) {
        JsonWriter writer = new JsonWriter(style);
        writer.value(value, 0);
        return writer.out.toString();
    }

    private void value(Json value, int depth) {
        if (value instanceof Json.Str string) {
            string(string.value());
        } else if (value instanceof JsonObject object) {
            object(object, depth);
        } else if (value instanceof Json.Array array) {
            array(array.items(), depth);
        } else if (value instanceof Json.Num number) {
            out.append(
                    switch (style) {
                        case JCS -> Numbers.jcs(number.literal());
                        case PACK -> Numbers.pack(number.literal());
                        case COMPACT, PRETTY -> number.literal();
                    });
        } else {
            out.append(value.toString().toLowerCase(Locale.ROOT));
        }
    }

    private void object(JsonObject object, int depth) {
        String[] names = object.members().keySet().toArray(new String[0]);
        if (canonical) {
            // Java compares strings by UTF-16 code unit, which is the order that RFC 8785 asks for.
            Arrays.sort(names);
        }
        out.append('{');
        for (int i = 0; i < names.length; i++) {
            separate(i, depth + 1);
            string(names[i]);
            out.append(style == Style.PRETTY ? ": " : ":");
            value(object.get(names[i], Function.identity()), depth + 1);
        }
        close('}', names.length, depth);
    }

    private void array(List<Json> items, int depth) {
        out.append('[');
        for (int i = 0; i < items.size(); i++) {
            separate(i, depth + 1);
            value(items.get(i), depth + 1);
        }
        close(']', items.size(), depth);
    }

    private void separate(int position, int depth) {
        if (position > 0) {
            out.append(',');
        }
        if (style == Style.PRETTY) {
            out.append('\n').append("  ".repeat(depth));
        }
    }

    private void close(char bracket, int count, int depth) {
        if (count > 0) {
            separate(0, depth);
        }
        out.append(bracket);
    }

    private void string(String text) {
        out.append('"');
        int plain = 0;
        while (plain < text.length() && isPlain(text.charAt(plain))) {
            plain++;
        }
        if (plain == text.length()) {
            out.append(text);
        } else {
            out.append(canonical ? escape(text) : Text.printable(escape(text)));
        }
        out.append('"');
    }

    private static boolean isPlain(char c) {
        return c >= ' ' && c < 0x7F && c != '"' && c != '\\';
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
