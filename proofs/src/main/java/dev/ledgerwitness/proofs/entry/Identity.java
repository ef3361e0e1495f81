package dev.ledgerwitness.proofs.entry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.FulcioExtensions;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Whom Sigstore must have certified, such as one CI workflow, for a signature to count as an author's. It takes the place
 * of a key in an epoch. Its bytes, the <i>descriptor</i>, name the author, so that nobody can take another's. Immutable.
 */
public final class Identity {
    public static final int MAX_BYTES = 2048;

    private static final String TYPE = "sigstore";
    private static final String EXTENSIONS = "extensions";
    private static final String ANY_REST = "*";

    private final AuthorId author;
    private final String issuer;
    private final String subject;
    private final SortedMap<String, String> extensions;
    private final byte[] descriptor;
    private final Hash fingerprint;

    private Identity(JsonObject json) {
        json.only("type", "author", "issuer", "subject", EXTENSIONS);
        if (!json.string("type").equals(TYPE)) {
            throw new FormatException("type: expected " + TYPE + ", found " + Text.quote(json.string("type")));
        }
        author = json.string("author", AuthorId::parse);
        issuer = json.string("issuer", Identity::text);
        subject = json.string("subject", Identity::subject);
        extensions = Collections.unmodifiableSortedMap(
                json.find(EXTENSIONS, Identity::extensions).orElseGet(TreeMap::new));
        descriptor = withinLimit(json.canonical());
        fingerprint = Hash.sha256(descriptor);
    }

    /**
     * @param issuer the URL of the OpenID Connect provider
     * @param subject a certificate's subject alternative name. A final {@code *}, after a {@code /} or {@code @}, stands
     *     for any rest
     * @param extensions the values that Fulcio's extensions must have, by object identifier
     */
    public static Identity of(AuthorId author, String issuer, String subject, Map<String, String> extensions) {
        return new Identity(
                toJson(issuer, subject, extensions).put("type", TYPE).put("author", author.toString()));
    }

    /** Reads a descriptor, which has exactly one spelling. */
    public static Identity fromBytes(byte[] descriptor) {
        Identity identity =
                new Identity(Json.parse(Text.utf8(withinLimit(descriptor))).asObject());
        if (!Arrays.equals(identity.descriptor, descriptor)) {
            throw new FormatException("the identity's descriptor is not canonical JSON");
        }
        return identity;
    }

    public static Identity fromBase64(String text) {
        return fromBytes(Encodings.fromBase64(text));
    }

    private static byte[] withinLimit(byte[] descriptor) {
        if (descriptor.length > MAX_BYTES) {
            throw new FormatException(
                    "an identity's descriptor has at most " + MAX_BYTES + " bytes, and this has " + descriptor.length);
        }
        return descriptor;
    }

    private static String text(String value) {
        if (value.isEmpty() || value.chars().anyMatch(Character::isISOControl)) {
            throw new FormatException(Text.quote(value) + " is empty, or has a control character");
        }
        return value;
    }

    private static String subject(String value) {
        int star = text(value).indexOf(ANY_REST);
        if (star >= 0 && (star != value.length() - 1 || !(value.endsWith("/*") || value.endsWith("@*")))) {
            throw new FormatException(
                    Text.quote(value) + " may have a * only as its last character, after a / or an @");
        }
        return value;
    }

    private static SortedMap<String, String> extensions(Json json) {
        SortedMap<String, String> values = new TreeMap<>();
        for (String oid : json.asObject().members().keySet()) {
            if (!FulcioExtensions.isExtension(oid)) {
                throw new FormatException(
                        Text.quote(oid) + " is not one of Fulcio's extensions, " + FulcioExtensions.RANGE);
            }
            values.put(oid, json.asObject().string(oid, Identity::text));
        }
        if (values.isEmpty()) {
            throw new FormatException("expected at least one; leave the member out if there is none");
        }
        return values;
    }

    private static JsonObject toJson(String issuer, String subject, Map<String, String> extensions) {
        JsonObject json = new JsonObject().put("issuer", issuer).put("subject", subject);
        JsonObject values = new JsonObject();
        extensions.forEach(values::put);
        return extensions.isEmpty() ? json : json.put(EXTENSIONS, values);
    }

    /** How a certificate with these contents fails to match, if it does. */
    public Optional<String> mismatch(String certifiedIssuer, String certifiedSubject, Map<String, String> certified) {
        if (!issuer.equals(certifiedIssuer)) {
            return differs("issuer", certifiedIssuer, issuer);
        }
        boolean matches = subject.endsWith(ANY_REST)
                ? certifiedSubject.startsWith(subject.substring(0, subject.length() - 1))
                : certifiedSubject.equals(subject);
        if (!matches) {
            return differs("subject", certifiedSubject, subject);
        }
        return extensions.entrySet().stream()
                .filter(wanted -> !wanted.getValue().equals(certified.get(wanted.getKey())))
                .findFirst()
                .flatMap(wanted -> differs(
                        FulcioExtensions.label(wanted.getKey()),
                        certified.getOrDefault(wanted.getKey(), ""),
                        wanted.getValue()));
    }

    private static Optional<String> differs(String what, String found, String wanted) {
        return Optional.of("its " + what + " is " + (found.isEmpty() ? "missing" : Text.quoteWhole(found)) + ", not "
                + Text.quoteWhole(wanted));
    }

    public AuthorId author() {
        return author;
    }

    public String issuer() {
        return issuer;
    }

    public String subject() {
        return subject;
    }

    public Map<String, String> extensions() {
        return extensions;
    }

    /** The SHA-256 of the descriptor. It stands wherever a key's fingerprint would. */
    public Hash fingerprint() {
        return fingerprint;
    }

    public String base64() {
        return Encodings.base64(descriptor);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Identity that && fingerprint.equals(that.fingerprint);
    }

    @Override
    public int hashCode() {
        return fingerprint.hashCode();
    }

    /** The descriptor. */
    @Override
    public String toString() {
        return new String(descriptor, UTF_8);
    }
}
