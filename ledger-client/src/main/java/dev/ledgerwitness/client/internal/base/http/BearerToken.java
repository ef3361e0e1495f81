package dev.ledgerwitness.client.internal.base.http;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.text.Secrets;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/** A bearer token. Its string form hides it. */
public final class BearerToken {
    public static final int MAX_FILE_BYTES = 16 * 1024;

    static final String CLEAR_TEXT_VARIABLE = "LEDGER_ALLOW_CLEARTEXT_TOKEN";

    private static final Pattern BEARER = Pattern.compile("[A-Za-z0-9._~+/-]+=*");

    private final String secret;
    private final boolean allowClearText;

    /** With {@code allowClearText} it may also travel over plain HTTP to another machine. */
    public BearerToken(String secret, boolean allowClearText) {
        this.secret = Text.trim(secret);
        this.allowClearText = allowClearText;
        if (!BEARER.matcher(this.secret).matches()) {
            throw new FormatException("the token is empty, or is more than one word of letters, digits and -._~+/");
        }
    }

    /** Reads the file that {@code --token-file} names. */
    public static BearerToken read(Path file, boolean allowClearText) {
        if (!Files.exists(file) && Secrets.mayBeSecret(file.toString())) {
            throw new LedgerException(
                    Code.UNREADABLE, "--token-file names no file; if that was the token itself, put it in a file");
        }
        return InputFiles.parse(file, MAX_FILE_BYTES, bytes -> new BearerToken(Text.decode(bytes), allowClearText));
    }

    /** Whether the user's environment lets a token travel in plain HTTP to another machine. */
    public static boolean allowsClearText(Function<String, Optional<String>> environment) {
        return environment.apply(CLEAR_TEXT_VARIABLE).equals(Optional.of("1"));
    }

    boolean mayTravelTo(URI url) {
        return allowClearText || Urls.isPrivate(url);
    }

    public String exposeSecret() {
        return secret;
    }

    @Override
    public String toString() {
        return "Token[hidden]";
    }
}
