package dev.ledgerwitness.client.internal.base.sigstore;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Names the kinds of bundle that we do not take. It only ever refuses: what it passes, the library reads afresh. */
final class BundleKinds {
    private static final Set<String> ENTRY_KINDS = Set.of("hashedrekord", "dsse");

    private BundleKinds() {}

    static void requireTaken(JsonObject bundle) {
        if (bundle.has("rekorBundle") || bundle.has("base64Signature")) {
            throw notTaken("one of cosign's legacy bundles", "sign with cosign 3, or with --new-bundle-format");
        } else if (!bundle.has("mediaType") && !bundle.has("media_type")) {
            throw new FormatException("this is not a Sigstore bundle: it has no mediaType");
        }
        Optional<JsonObject> material = member(bundle, "verificationMaterial");
        if (material.flatMap(held -> member(held, "publicKey")).isPresent()) {
            throw notTaken("a Sigstore bundle with a plain key and no certificate", "check it with cosign");
        }
        List<Json> entries = material.flatMap(held -> held.findNonNull("tlogEntries", Json::asArray))
                .orElse(List.of());
        if (material.isPresent() && entries.isEmpty()) {
            throw notTaken(
                    "a Sigstore bundle with no entry in a Rekor log, as GitHub makes for a private repository",
                    "check it with the tool that made it");
        }
        for (Json entry : entries) {
            Optional<String> kind = member(entry.asObject(), "kindVersion").flatMap(named -> named.findString("kind"));
            if (kind.filter(name -> !ENTRY_KINDS.contains(name)).isPresent()) {
                throw notTaken(
                        "a Sigstore bundle whose Rekor entry is of the kind " + Text.quote(kind.orElseThrow()),
                        "only hashedrekord and dsse are, so check it with cosign");
            }
        }
    }

    private static Optional<JsonObject> member(JsonObject json, String name) {
        return json.findNonNull(name, Json::asObject);
    }

    private static FormatException notTaken(String kind, String remedy) {
        return new FormatException("this is " + kind + ", which is not supported; " + remedy);
    }
}
