package dev.ledgerwitness.client.internal.base.text;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import java.time.Clock;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Locale;

/** A moment as people give one: a date (00:00 UTC), an ISO 8601 time, or {@code now}. */
public final class Instants {
    private static final DateTimeFormatter SECONDS = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd HH:mm:ss 'UTC'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private Instants() {}

    public static Instant parse(String text, Clock clock) {
        String when = Text.trim(text)
                .toUpperCase(Locale.ROOT)
                .replaceFirst(" ?UTC$", "Z")
                .replaceFirst(" ", "T");
        if (when.matches("[0-9-]{10}T[0-9:.]+")) {
            throw new FormatException(
                    Text.quote(text) + " has no time zone; add Z for UTC, or an offset such as +01:00");
        }
        try {
            Instant time = when.equals("NOW")
                    ? clock.instant()
                    : OffsetDateTime.parse(when.contains("T") ? when : when + "T00:00Z")
                            .toInstant();
            return Timestamps.parse(Timestamps.format(time));
        } catch (DateTimeParseException e) {
            throw new FormatException(Text.quote(text)
                    + " is not a date such as 2026-02-15, a time such as 2026-02-15T09:30:00Z, or now");
        }
    }

    /** For a cut-off, which may fall between two entries of one second. */
    public static String showExactly(Instant time) {
        return time.toEpochMilli() % 1000 == 0
                ? show(time)
                : Timestamps.format(time).replace("T", " ").replace("Z", " UTC");
    }

    /** For people, to the second. {@link #parse} reads it back. */
    public static String show(Instant time) {
        return SECONDS.format(time);
    }
}
