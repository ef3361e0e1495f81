package dev.ledgerwitness.server.internal.explorer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Makes packs of Assay's shape, whose numbers and names a careless canonical form would spell otherwise. */
final class AssayPacks {
    static final String RECEIPTS = """
            {"receipt_id": "r-1", "type": "call", "timestamp": "2026-03-01T10:00:00+00:00"}
            {"receipt_id": "r-2", "type": "verdict", "timestamp": "2026-03-01T10:00:01Z", "says": "allow", "cost": 1e-7, "signature": "unhashed"}
            """;

    private static final String MANIFEST = """
            {"attestation": {"pack_id": "nightly-audit", "receipt_integrity": "PASS", "claim_check": "N/A",
                             "n_receipts": 2, "head_hash": "%s", "valid_until": null},
             "numbers": [9007199254740993, 123456789012345678901234567890, -0, -0.0, 1.0, 1e21, 1e20, 1.5e-7, 0.000001,
                         5e-324, 1.7976931348623157e308, -2.50E+30],
             "names": {"\\uff5a": 1, "\\ud83d\\ude00": 2, "10": 3, "9": 4, "__proto__": 5, "": "\\u007f\\u2028\\u001f\\t\\/\\"\\\\"},
             "receipt_count_expected": 2,
             "files": [{"path": "receipt_pack.jsonl", "sha256": "%s", "bytes": %d}],
             "expected_files": ["receipt_pack.jsonl", "pack_manifest.json", "pack_signature.sig"],
             "signer_id": "auditor", "signer_pubkey": "%s", "signer_pubkey_sha256": "%s", "signature_alg": "ed25519"}
            """;

    private AssayPacks() {}

    /** Signs whatever receipts it is given, with a manifest that promises what {@link #RECEIPTS} would give. */
    static Path write(Path folder, SigningKey key, String receipts) throws IOException {
        byte[] content = receipts.getBytes(UTF_8);
        JsonObject last = Json.parse(RECEIPTS.lines().toList().get(1)).asObject();
        JsonObject manifest = Json.parse(MANIFEST.formatted(
                        Hash.sha256(last.without("signature").canonicalForPacks())
                                .hex(),
                        Hash.sha256(content).hex(),
                        content.length,
                        key.publicKey().base64(),
                        key.publicKey().fingerprint().hex()))
                .asObject();
        String root =
                Hash.sha256(manifest.object("attestation").canonicalForPacks()).hex();
        var signature = key.sign(manifest.put("attestation_sha256", root).canonicalForPacks());
        manifest.put("signature", signature.base64()).put("pack_root_sha256", root);
        Files.createDirectories(folder);
        Files.write(folder.resolve("receipt_pack.jsonl"), content);
        Files.write(folder.resolve("pack_signature.sig"), signature.bytes());
        Files.writeString(folder.resolve("pack_manifest.json"), manifest.pretty());
        return folder;
    }
}
