package dev.ledgerwitness.server.internal.bucket;

import dev.ledgerwitness.proofs.FormatException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A bucket and a prefix in it.
 *
 * @param prefix empty, or ending in a slash
 */
public record BucketAddress(String bucket, String prefix) {
    private static final Pattern FORM =
            Pattern.compile("s3://([a-z0-9][a-z0-9.-]{1,61}[a-z0-9])((?:/[A-Za-z0-9_][A-Za-z0-9._-]{0,99}){0,8})/?");

    /** The text is not repeated in the message, as it may have credentials in it. */
    public static BucketAddress parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new FormatException(
                    "expected s3://BUCKET/PREFIX, such as s3://logs/acme. The bucket's name is in lower"
                            + " case, and each part of the prefix has only letters, digits, '.', '_' and '-'");
        }
        return new BucketAddress(
                parts.group(1), parts.group(2).isEmpty() ? "" : parts.group(2).substring(1) + "/");
    }

    @Override
    public String toString() {
        return ("s3://" + bucket + "/" + prefix).replaceFirst("/$", "");
    }
}
