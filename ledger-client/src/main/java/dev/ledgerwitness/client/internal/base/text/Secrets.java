package dev.ledgerwitness.client.internal.base.text;

import dev.ledgerwitness.client.internal.base.keyfiles.Passphrases;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keeps a secret out of messages when someone has pasted it where a name belongs. */
public final class Secrets {
    /** Where a token's PIN is looked for, unless its URI names another place. */
    public static final String PIN_VARIABLE = "LEDGER_PIN";

    private static final String HIDDEN = "(not shown: it may be a secret)";
    private static final Pattern ENCODED = Pattern.compile("^[A-Za-z0-9+/_=-]{40,}$|[A-Za-z0-9+_-]{40}");
    private static final Pattern IN_QUOTES = Pattern.compile("'([^']*)'");
    private static final Pattern PASSPHRASE_OPTION = Pattern.compile("(?is)('--?pass[a-z-]*)[='].*");

    private static final Pattern PIN_OPTION = Pattern.compile("(?is)('--?pin)[='].*");
    private static final Pattern PIN_VALUE = Pattern.compile("(?i)pin[-_]?value=|[:;?&]pin=");

    private Secrets() {}

    /** What the user typed, in quotes, unless it could be a key or a token. */
    public static String quote(String typed) {
        return mayBeSecret(typed) ? HIDDEN : Text.quote(typed);
    }

    /** Cleans a message of the option parser, which puts what was typed in single quotes. */
    public static String redact(String message) {
        String keyless = IN_QUOTES
                .matcher(message)
                .replaceAll(quoted -> Matcher.quoteReplacement(mayBeSecret(quoted.group(1)) ? HIDDEN : quoted.group()));
        String pinless =
                PIN_OPTION.matcher(keyless).replaceFirst("$1'; a PIN comes from a prompt, a file or " + PIN_VARIABLE);
        return PASSPHRASE_OPTION
                .matcher(pinless)
                .replaceFirst("$1'; a passphrase comes from a prompt or " + Passphrases.VARIABLE);
    }

    /** A key's name is shown and saved, and other users can read a command line, so it must not hold a PIN. */
    public static void requireNoPin(String keyName) {
        if (PIN_VALUE.matcher(keyName).find()) {
            throw new FormatException(
                    "a PIN does not belong in a key's URI, where others could see it; leave it out and"
                            + " type it at the prompt, set " + PIN_VARIABLE + ", or use pin-source=file:PATH");
        }
    }

    public static boolean mayBeSecret(String typed) {
        String value = typed.replaceFirst("^[A-Za-z_-]+[:=](?=.)", "").replaceAll("[\\s\"']", "");
        return typed.contains("PRIVATE KEY")
                || PIN_VALUE.matcher(typed).find()
                || ENCODED.matcher(value).find()
                || value.chars().anyMatch(c -> Character.isISOControl(c) || c == 0xFFFD);
    }
}
