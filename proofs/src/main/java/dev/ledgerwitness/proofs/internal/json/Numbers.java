package dev.ledgerwitness.proofs.internal.json;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.math.BigDecimal;
import java.math.MathContext;

/** The canonical spellings of a JSON number. */
final class Numbers {
    /** Every integer of this many characters is exact as a double. */
    private static final int EXACT_LENGTH = 15;

    private Numbers() {}

    /** As ECMAScript prints the nearest double. */
    static String jcs(String literal) {
        return literal.length() <= EXACT_LENGTH && isInteger(literal) ? integer(literal) : shortest(literal, "e+", "e");
    }

    /** As Assay prints it: integers keep all their digits, and exponents look like {@code 1E21}. */
    static String pack(String literal) {
        return isInteger(literal) ? integer(literal) : shortest(literal, "E", "E");
    }

    private static boolean isInteger(String literal) {
        return literal.indexOf('.') < 0 && literal.indexOf('e') < 0 && literal.indexOf('E') < 0;
    }

    private static String integer(String literal) {
        return literal.equals("-0") ? "0" : literal;
    }

    private static String shortest(String literal, String positiveExponent, String negativeExponent) {
        double value = Double.parseDouble(literal);
        if (Double.isInfinite(value)) {
            throw new FormatException("the number " + Text.quote(literal) + " is too large for a 64-bit float");
        }
        if (value == 0) {
            return "0";
        }
        // Double.toString is not always shortest before Java 19. Jackson's Schubfach writer is, but for
        // preferring two digits where one would do.
        BigDecimal decimal = new BigDecimal(NumberOutput.toString(value, true)).stripTrailingZeros();
        BigDecimal oneDigit = decimal.round(new MathContext(1));
        if (decimal.precision() == 2 && Double.parseDouble(oneDigit.toString()) == value) {
            decimal = oneDigit.stripTrailingZeros();
        }
        int exponent = decimal.precision() - decimal.scale() - 1;
        if (exponent >= -6 && exponent <= 20) {
            return decimal.toPlainString();
        }
        return decimal.scaleByPowerOfTen(-exponent).toPlainString()
                + (exponent > 0 ? positiveExponent : negativeExponent)
                + exponent;
    }
}
