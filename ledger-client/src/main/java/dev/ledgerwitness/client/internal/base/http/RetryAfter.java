package dev.ledgerwitness.client.internal.base.http;

import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Reads a {@code Retry-After} header, which is a number of seconds or a date (RFC 9110, section 10.2.3). */
final class RetryAfter {
    /** Witnesses count requests by the day, and one wrong header must not silence one for good. */
    private static final Duration LONGEST = Duration.ofDays(1);

    /** The three forms of an HTTP date, after the name of the day. */
    private static final List<String> DATES =
            List.of("d MMM uuuu HH:mm:ss 'GMT'", "d-MMM-uu HH:mm:ss 'GMT'", "MMM d HH:mm:ss uuuu");

    private RetryAfter() {}

    /**
     * Empty if the header names no time in the future.
     *
     * @param sent the reply's {@code Date} header. A date is measured from it, since the two clocks may differ
     */
    static Optional<Duration> parse(String header, Optional<String> sent, Instant now) {
        String text = header.strip();
        Optional<Duration> wait = text.matches("[0-9]+")
                ? Optional.of(Duration.ofSeconds(new BigInteger(text)
                        .min(BigInteger.valueOf(LONGEST.toSeconds()))
                        .longValueExact()))
                : date(text)
                        .map(then ->
                                Duration.between(sent.flatMap(RetryAfter::date).orElse(now), then));
        return wait.filter(time -> time.compareTo(Duration.ZERO) > 0)
                .map(time -> time.compareTo(LONGEST) > 0 ? LONGEST : time);
    }

    private static Optional<Instant> date(String text) {
        String bare = text.strip().replaceFirst("^[A-Za-z]+,? +", "").replaceAll(" +", " ");
        return DATES.stream().flatMap(form -> date(bare, form).stream()).findFirst();
    }

    private static Optional<Instant> date(String text, String form) {
        try {
            return Optional.of(LocalDateTime.parse(text, DateTimeFormatter.ofPattern(form, Locale.US))
                    .toInstant(ZoneOffset.UTC));
        } catch (DateTimeParseException anotherForm) {
            return Optional.empty();
        }
    }
}
