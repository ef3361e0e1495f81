package dev.ledgerwitness.proofs.entry;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.Locale;

/** Why a key was revoked. */
public enum Reason {
    COMPROMISED,
    SUPERSEDED,
    RETIRED,
    UNSPECIFIED;

    public static Reason parse(String wireName) {
        for (Reason reason : values()) {
            if (reason.wireName().equals(wireName)) {
                return reason;
            }
        }
        throw new FormatException(
                Text.quote(wireName) + " is not a reason; use compromised, superseded, retired or unspecified");
    }

    public String wireName() {
        return name().toLowerCase(Locale.ROOT);
    }
}
