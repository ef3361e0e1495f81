package dev.ledgerwitness.proofs.internal;

import dev.ledgerwitness.proofs.FormatException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;

/** Times as {@code YYYY-MM-DDTHH:MM:SS.mmmZ}. Written out by hand because every leaf has one. */
public final class Timestamps {
    /** The last time that has this form. */
    public static final Instant MAX = Instant.ofEpochMilli(253_402_300_799_999L);

    private static final Instant MIN = Instant.ofEpochSecond(-62_167_219_200L);
    private static final String SHAPE = "0000-00-00T00:00:00.000Z";

    private Timestamps() {}

    /** Drops anything finer than a millisecond. */
    public static String format(Instant time) {
        if (time.isBefore(MIN) || time.getEpochSecond() > MAX.getEpochSecond()) {
            throw new FormatException(time + " is outside the years 0000 to 9999");
        }
        LocalDateTime utc = LocalDateTime.ofEpochSecond(time.getEpochSecond(), 0, ZoneOffset.UTC);
        char[] out = SHAPE.toCharArray();
        put(out, 4, utc.getYear());
        put(out, 7, utc.getMonthValue());
        put(out, 10, utc.getDayOfMonth());
        put(out, 13, utc.getHour());
        put(out, 16, utc.getMinute());
        put(out, 19, utc.getSecond());
        put(out, 23, (int) (time.toEpochMilli() - time.getEpochSecond() * 1000));
        return new String(out);
    }

    private static void put(char[] out, int end, int value) {
        for (int i = end - 1, rest = value; rest > 0; i--, rest /= 10) {
            out[i] = (char) ('0' + rest % 10);
        }
    }

    public static Instant parse(String text) {
        boolean shaped = text.length() == SHAPE.length();
        for (int i = 0; shaped && i < text.length(); i++) {
            char c = text.charAt(i);
            shaped = SHAPE.charAt(i) == '0' ? c >= '0' && c <= '9' : c == SHAPE.charAt(i);
        }
        if (!shaped) {
            throw new FormatException(Text.quote(text) + " is not a time of the form YYYY-MM-DDTHH:MM:SS.mmmZ");
        }
        try {
            return LocalDateTime.of(
                            field(text, 0, 4),
                            field(text, 5, 7),
                            field(text, 8, 10),
                            field(text, 11, 13),
                            field(text, 14, 16),
                            field(text, 17, 19),
                            field(text, 20, 23) * 1_000_000)
                    .toInstant(ZoneOffset.UTC);
        } catch (DateTimeException e) {
            throw new FormatException(text + " is not a real time: " + e.getMessage());
        }
    }

    private static int field(String text, int start, int end) {
        return Integer.parseInt(text, start, end, 10);
    }
}
