package dev.ledgerwitness.client.internal.base.devices;

import dev.ledgerwitness.proofs.FormatException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * {@code ssh-agent:FINGERPRINT}, perhaps followed by {@code ?socket=PATH}.
 *
 * @param fingerprint OpenSSH's, as {@code SHA256:BASE64}, or ours, as lower-case hex
 */
record AgentReference(String fingerprint, Optional<Path> socket) {
    private static final Pattern FORM = Pattern.compile(
            "(?i:ssh-agent):(?:(SHA256:[A-Za-z0-9+/]{43})=?|(?i:sha256:)?(\\p{XDigit}{64}))(?:\\?socket=(.+))?");

    static AgentReference parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new FormatException("ssh-agent: takes a key's fingerprint, either SHA256:... as ssh-add -l prints it"
                    + " or 64 hex digits, and after that perhaps ?socket=PATH");
        }
        return new AgentReference(
                parts.group(1) == null ? parts.group(2).toLowerCase(Locale.ROOT) : parts.group(1),
                Optional.ofNullable(parts.group(3)).map(path -> AbsolutePaths.parse("socket", path)));
    }
}
