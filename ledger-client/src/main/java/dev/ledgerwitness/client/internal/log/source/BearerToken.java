package dev.ledgerwitness.client.internal.log.source;

import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.net.URI;
import java.util.regex.Pattern;

/** A bearer token. Its string form hides it. */
public final class BearerToken {
    public static final int MAX_FILE_BYTES = 16 * 1024;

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
