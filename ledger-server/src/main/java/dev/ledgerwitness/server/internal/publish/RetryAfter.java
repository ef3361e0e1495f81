package dev.ledgerwitness.server.internal.publish;

import io.netty.handler.codec.DateFormatter;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Optional;

/** Reads a {@code Retry-After} header, which is a number of seconds or a date (RFC 9110, section 10.2.3). */
final class RetryAfter {
    /** Witnesses count requests by the day, and one wrong header must not silence one for good. */
    private static final Duration LONGEST = Duration.ofDays(1);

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
        try {
            return Optional.ofNullable(DateFormatter.parseHttpDate(text)).map(Date::toInstant);
        } catch (IllegalArgumentException tooLong) {
            return Optional.empty();
        }
    }
}
