package dev.ledgerwitness.proofs.json;

import dev.ledgerwitness.proofs.internal.json.Json;

/** Turns a JSON document into its canonical bytes. Duplicate member names are refused. */
public final class CanonicalJson {
    private CanonicalJson() {}

    /** RFC 8785, which statements and leaves use. */
    public static byte[] jcs(byte[] json) {
        return Json.parse(json).canonical();
    }

    /** What manifests use: RFC 8785, but integers keep all their digits and exponents read {@code 1E21}. */
    public static byte[] pack(byte[] json) {
        return Json.parse(json).canonicalForPacks();
    }
}
