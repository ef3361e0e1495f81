package dev.ledgerwitness.proofs.pack;

import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.IsoFields;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The ISO 8601 times that Assay takes in a receipt: those of Python's {@code datetime.fromisoformat}, without the
 * misspellings that it lets through by accident, such as {@code 10:20:530Z}.
 */
final class IsoTimes {
    private static final String CLOCK = "(?:[01]\\d|2[0-3])(?:(?::[0-5]\\d){1,2}|(?:[0-5]\\d){1,2})?(?:[.,]\\d+)?";
    private static final Pattern TIME = Pattern.compile(
            "(?<year>(?!0000)\\d{4})(?<dash>-?)"
                    + "(?:(?<month>\\d\\d)\\k<dash>(?<day>\\d\\d)|W(?<week>\\d\\d)(?:\\k<dash>[1-7])?)"
                    + "(?:Z|." + CLOCK + "(?: ?(?:Z|[+-]" + CLOCK + "))?)?",
            Pattern.DOTALL);

    private IsoTimes() {}

    static boolean isValid(String text) {
        Matcher time = TIME.matcher(text);
        if (!time.matches()) {
            return false;
        }
        int year = Integer.parseInt(time.group("year"));
        if (time.group("week") != null) {
            return LocalDate.of(year, 7, 1)
                    .range(IsoFields.WEEK_OF_WEEK_BASED_YEAR)
                    .isValidValue(Integer.parseInt(time.group("week")));
        }
        int month = Integer.parseInt(time.group("month"));
        return month >= 1 && month <= 12 && YearMonth.of(year, month).isValidDay(Integer.parseInt(time.group("day")));
    }
}
