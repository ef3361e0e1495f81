package dev.ledgerwitness.proofs.internal;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.HexFormat;

/** Reads text as people save it, and shows other people's text without letting it act on a terminal. */
public final class Text {
    private static final int QUOTE_LIMIT = 120;
    private static final int WHOLE_LIMIT = 2048;
    private static final char BYTE_ORDER_MARK = 0xFEFF;
    private static final char REPLACEMENT = 0xFFFD;

    private Text() {}

    /** Decodes UTF-8 or UTF-16, with or without a byte-order mark. Every format here has ASCII at its start. */
    public static String decode(byte[] bytes) {
        String text = strictly(bytes, charsetOf(bytes));
        return !text.isEmpty() && text.charAt(0) == BYTE_ORDER_MARK ? text.substring(1) : text;
    }

    /** Decodes signed or hashed bytes, which have exactly one spelling. */
    public static String utf8(byte[] bytes) {
        return strictly(bytes, UTF_8);
    }

    private static Charset charsetOf(byte[] bytes) {
        if (bytes.length < 2) {
            return UTF_8;
        }
        int first = bytes[0] & 0xFF;
        int second = bytes[1] & 0xFF;
        if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0)) {
            return UTF_16LE;
        }
        return (first == 0xFE && second == 0xFF) || (first == 0 && second != 0) ? UTF_16BE : UTF_8;
    }

    private static String strictly(byte[] bytes, Charset charset) {
        String text = new String(bytes, charset);
        if (text.indexOf(REPLACEMENT) < 0) {
            return text;
        }
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        if (charset.newDecoder().decode(in, out, true).isError()) {
            long line = 1 + out.flip().chars().filter(c -> c == '\n').count();
            throw new FormatException("line " + line + " is not valid " + charset.name() + " (byte " + in.position()
                    + "); if this is text, save it as UTF-8");
        }
        return text;
    }

    /** Removes the white space around a line, no-break spaces from web pages included. */
    public static String trim(String line) {
        int start = 0;
        int end = line.length();
        while (start < end && isSpace(line.charAt(start))) {
            start++;
        }
        while (end > start && isSpace(line.charAt(end - 1))) {
            end--;
        }
        return line.substring(start, end);
    }

    public static boolean isSpace(int c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == 0x85;
    }

    /** Escapes whatever could move a cursor, end a line, reorder text or hide in it. */
    public static String printable(String text) {
        StringBuilder out = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); ) {
            int c = text.codePointAt(i);
            i += Character.charCount(c);
            switch (Character.getType(c)) {
                case Character.CONTROL,
                        Character.FORMAT,
                        Character.SURROGATE,
                        Character.LINE_SEPARATOR,
                        Character.PARAGRAPH_SEPARATOR -> {
                    for (char unit : Character.toChars(c)) {
                        out.append("\\u").append(HexFormat.of().toHexDigits(unit));
                    }
                }
                default -> out.appendCodePoint(c);
            }
        }
        return out.toString();
    }

    /** Someone else's text, fit for a message: escaped, bounded and in quotes. */
    public static String quote(String text) {
        return quote(text, QUOTE_LIMIT);
    }

    /** The same for a name whose end matters, as a workflow's URL does. Only one of absurd length is cut. */
    public static String quoteWhole(String text) {
        return quote(text, WHOLE_LIMIT);
    }

    private static String quote(String text, int limit) {
        return '"' + printable(text.length() > limit ? text.substring(0, limit) + "..." : text) + '"';
    }
}
