package dev.ledgerwitness.proofs.pack;

import java.time.YearMonth;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The ISO 8601 times that Assay takes in a receipt, which are those of Python's {@code datetime.fromisoformat}. */
final class IsoTimes {
    private static final String CLOCK = "(?:[01]\\d|2[0-3])(?:(?::[0-5]\\d){1,2}|(?:[0-5]\\d){1,2})?(?:[.,]\\d+)?";
    private static final Pattern TIME = Pattern.compile(
            "(?<year>(?!0000)\\d{4})(?<dash>-?)"
                    + "(?:(?<month>\\d\\d)\\k<dash>(?<day>\\d\\d)|W(?:0[1-9]|[1-4]\\d|5[0-3])(?:\\k<dash>[1-7])?)"
                    + "(?:." + CLOCK + "(?: ?(?:Z|[+-]" + CLOCK + "))?)?",
            Pattern.DOTALL);

    private IsoTimes() {}

    static boolean isValid(String text) {
        Matcher time = TIME.matcher(text);
        if (!time.matches()) {
            return false;
        }
        if (time.group("month") == null) {
            return true;
        }
        int month = Integer.parseInt(time.group("month"));
        return month >= 1
                && month <= 12
                && YearMonth.of(Integer.parseInt(time.group("year")), month)
                        .isValidDay(Integer.parseInt(time.group("day")));
    }
}
