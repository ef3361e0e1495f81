package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.AssayTerms;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Manifests and Assay's receipts. An input is a manifest on one line, then its receipts. */
final class ManifestTarget implements Target {
    private static final SigningKey KEY = Fixtures.key("fuzz");
    private static final String RECEIPT =
            "{\"receipt_id\":\"r1\",\"type\":\"call\",\"timestamp\":\"2026-01-31T10:00:00.5+01:00\",\"cost\":1e-7}";

    private final Optional<AssayTerms> oneSoundReceipt =
            VerifiedManifest.verify(signed(assayManifest())).assay();

    private static JsonObject assayManifest() {
        return Json.parse("""
                        {"attestation": {"pack_id": "p", "receipt_integrity": "PASS", "claim_check": "N/A", "n_receipts": 1},
                         "files": [], "expected_files": ["receipt_pack.jsonl"], "receipt_count_expected": 1,
                         "signer_id": "s", "signature_alg": "ed25519", "signer_identity": {"org": "o"}}""").asObject();
    }

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        return Fixtures.both(
                fixtures.bodies("/v1/anchors").subList(0, 3),
                Fixtures.texts(
                        assayManifest() + "\n" + RECEIPT,
                        "\n" + RECEIPT,
                        "\n" + RECEIPT.replace("2026-01-31T10:00:00.5+01:00", "2026-W53-4 1000Z")));
    }

    @Override
    public void run(byte[] input) {
        List<String> lines = List.of(new String(input, UTF_8).split("\n", -1));
        List<String> receipts = lines.subList(1, lines.size());
        Checks.passes(() -> oneSoundReceipt.orElseThrow().checkReceipts(receipts));
        Checks.accepted(() -> VerifiedManifest.verify(input)).ifPresent(manifest -> check(manifest, receipts));
        Checks.accepted(() ->
                        VerifiedManifest.verify(signed(Json.parse(lines.get(0)).asObject())))
                .ifPresent(manifest -> check(manifest, receipts));
    }

    /** A fuzzer cannot forge a signature, so this lets it reach what lies behind one. */
    private static byte[] signed(JsonObject manifest) {
        JsonObject attestation = manifest.object("attestation");
        if (attestation.has("files_sha256")) {
            attestation.put(
                    "files_sha256",
                    Hash.sha256(manifest.get("files", Json::canonicalForPacks)).hex());
        }
        String digest = Hash.sha256(attestation.canonicalForPacks()).hex();
        JsonObject json = manifest.without("signature", "pack_root_sha256")
                .put("attestation_sha256", digest)
                .put("signer_pubkey", KEY.publicKey().base64())
                .put("signer_pubkey_sha256", KEY.publicKey().fingerprint().hex());
        return json.put("signature", KEY.sign(json.canonicalForPacks()).base64())
                .put("pack_root_sha256", digest)
                .compact()
                .getBytes(UTF_8);
    }

    private static void check(VerifiedManifest manifest, List<String> receipts) {
        Anchor anchor = manifest.anchor();
        Checks.requireEqual(anchor, VerifiedManifest.verify(manifest.bytes()).anchor(), "the manifest written out");
        Leaf leaf = Leaf.of(0, Instant.EPOCH, Optional.empty(), anchor);
        Checks.requireEqual(anchor, Leaf.parse(leaf.bytes()).entry(), "the anchor in a leaf");
        for (PackFile file : manifest.files()) {
            Checks.require(
                    URI.create("/pack/" + URLEncoder.encode(file.path(), UTF_8).replace("%2F", "/"))
                            .normalize()
                            .getPath()
                            .startsWith("/pack/"),
                    "a path leads out of the pack");
        }
        manifest.assay().ifPresent(terms -> Checks.passes(() -> terms.checkReceipts(receipts)));
    }
}
