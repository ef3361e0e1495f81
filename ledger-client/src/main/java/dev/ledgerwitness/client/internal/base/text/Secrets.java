package dev.ledgerwitness.client.internal.base.text;

import dev.ledgerwitness.client.internal.base.keyfiles.Passphrases;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keeps a secret out of messages when someone has pasted it where a name belongs. */
public final class Secrets {
    private static final String HIDDEN = "(not shown: it may be a secret)";
    private static final Pattern ENCODED = Pattern.compile("^[A-Za-z0-9+/_=-]{40,}$|[A-Za-z0-9+_-]{40}");
    private static final Pattern IN_QUOTES = Pattern.compile("'([^']*)'");
    private static final Pattern PASSPHRASE_OPTION = Pattern.compile("(?is)('--?pass[a-z-]*)[='].*");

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
        return PASSPHRASE_OPTION
                .matcher(keyless)
                .replaceFirst("$1'; a passphrase comes from a prompt or " + Passphrases.VARIABLE);
    }

    public static boolean mayBeSecret(String typed) {
        String value = typed.replaceFirst("^[A-Za-z_-]+[:=](?=.)", "").replaceAll("[\\s\"']", "");
        return typed.contains("PRIVATE KEY")
                || ENCODED.matcher(value).find()
                || value.chars().anyMatch(c -> Character.isISOControl(c) || c == 0xFFFD);
    }
}
