package dev.ledgerwitness.proofs.internal;

import java.util.Map;
import java.util.regex.Pattern;

/** The object identifiers under which Sigstore's certificate authority, Fulcio, records who asked for a certificate. */
public final class FulcioExtensions {
    private static final String ARC = "1.3.6.1.4.1.57264.1.";

    /** The only one of the older extensions that is read. Its value is bare text, where the newer ones have DER. */
    public static final String LEGACY_ISSUER = ARC + 1;

    public static final String ISSUER = ARC + 8;
    public static final String REPOSITORY = ARC + 12;
    public static final String COMMIT = ARC + 13;
    public static final String REF = ARC + 14;
    public static final String REPOSITORY_ID = ARC + 15;
    public static final String OWNER_ID = ARC + 17;
    public static final String RUN = ARC + 21;
    public static final String RANGE = ARC + "8 to " + ARC + "99";

    private static final Pattern EXTENSION = Pattern.compile(Pattern.quote(ARC) + "([89]|[1-9][0-9])");
    private static final Map<String, String> LABELS = Map.of(
            REPOSITORY, "source repository",
            COMMIT, "commit",
            REF, "ref",
            REPOSITORY_ID, "repository id",
            OWNER_ID, "owner id");

    private FulcioExtensions() {}

    /** Whether it is in the {@link #RANGE} that an identity may name. */
    public static boolean isExtension(String oid) {
        return EXTENSION.matcher(oid).matches();
    }

    /** For messages. */
    public static String label(String oid) {
        return LABELS.getOrDefault(oid, "extension " + oid);
    }
}
