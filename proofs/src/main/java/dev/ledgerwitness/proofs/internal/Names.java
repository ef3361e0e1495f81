package dev.ledgerwitness.proofs.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import java.util.regex.Pattern;

/** The rules for names that people choose. Each method returns its argument, or says what is wrong with it. */
public final class Names {
    private static final Pattern AUTHOR = Pattern.compile("(?![0-9]+$)[a-z0-9][a-z0-9._-]{0,63}");
    private static final Pattern KID = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,127}");
    private static final int MAX_LABEL_BYTES = 256;

    private Names() {}

    public static String author(String name) {
        if (!AUTHOR.matcher(name).matches()) {
            throw new FormatException(Text.quote(name) + " cannot name an author: use up to 64 lower-case letters,"
                    + " digits, '.', '_' or '-', start with a letter or digit, and do not use digits alone");
        }
        return name;
    }

    public static String kid(String kid) {
        if (!KID.matcher(kid).matches()) {
            throw new FormatException(Text.quote(kid) + " cannot be a key id: use up to 128 letters, digits, '.', '_'"
                    + " or '-', and start with a letter or digit");
        }
        return kid;
    }

    /** A {@code pack_id} or {@code signer_id}. */
    public static String label(String label) {
        boolean fits = !label.isEmpty() && label.getBytes(UTF_8).length <= MAX_LABEL_BYTES;
        for (int i = 0; fits && i < label.length(); i++) {
            fits = !Character.isISOControl(label.charAt(i));
        }
        if (!fits) {
            throw new FormatException(
                    Text.quote(label) + " must have 1 to " + MAX_LABEL_BYTES + " bytes and no control characters");
        }
        return label;
    }
}
