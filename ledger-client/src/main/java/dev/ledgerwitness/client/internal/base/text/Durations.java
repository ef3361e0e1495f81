package dev.ledgerwitness.client.internal.base.text;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as people write them: {@code 90d}, {@code 15m}, {@code 1h30m}. */
public final class Durations {
    private static final Pattern PART = Pattern.compile("\\G *([0-9]{1,9}) *(ms|[dhms])");

    private Durations() {}

    public static Duration parse(String text) {
        String rest = Text.trim(text);
        Matcher part = PART.matcher(rest);
        Duration total = Duration.ZERO;
        int end = 0;
        while (part.find()) {
            ChronoUnit unit = switch (part.group(2)) {
                case "d" -> ChronoUnit.DAYS;
                case "h" -> ChronoUnit.HOURS;
                case "m" -> ChronoUnit.MINUTES;
                case "s" -> ChronoUnit.SECONDS;
                default -> ChronoUnit.MILLIS;
            };
            total = total.plus(Long.parseLong(part.group(1)), unit);
            end = part.end();
        }
        if (!rest.equals("0") && (end == 0 || end != rest.length() || total.toDays() > 36_500)) {
            throw new FormatException(Text.quote(text) + " is not a length of time such as 30s, 15m, 12h or 90d");
        }
        return total;
    }

    /** The two largest units, rounded down. */
    public static String format(Duration duration) {
        if (duration.toSeconds() < 1) {
            return duration.toMillis() > 0 ? duration.toMillis() + "ms" : "0s";
        }
        long[] counts = {
            duration.toDays(), duration.toHoursPart(), duration.toMinutesPart(), duration.toSecondsPart(), 0
        };
        int first = 0;
        while (counts[first] == 0) {
            first++;
        }
        String units = "dhms";
        String text = counts[first] + units.substring(first, first + 1);
        return counts[first + 1] == 0 ? text : text + counts[first + 1] + units.charAt(first + 1);
    }
}
