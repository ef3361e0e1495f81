package dev.ledgerwitness.client.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Makes packs of Assay's shape. */
public final class AssayPacks {
    public static final String RECEIPTS = """
            {"receipt_id": "r-1", "type": "call", "timestamp": "2026-03-01T10:00:00+00:00"}
            {"receipt_id": "r-2", "type": "verdict", "timestamp": "2026-03-01T10:00:01Z", "says": "allow", "cost": 1e-7, "signature": "unhashed"}
            """;

    /** Each way to break Assay's schema or contract: a place, its new value or nothing, and what a verifier says. */
    public static final String REFUSED = """
            files                           | []                            | files must be a list of at least 3
            expected_files                  | ["receipt_pack.jsonl"]        | expected_files must be a list of at least 5
            files.0.path                    | "other.jsonl"                 | files must list receipt_pack.jsonl
            expected_files                  | ["a","b","c","d","e"]         | expected_files must list receipt_pack.jsonl
            hash_alg                        | "md5"                         | hash_alg must be sha256
            pack_version                    | "0 1"                         | pack_version must be a version
            signature_scope                 | "nothing"                     | signature_scope must be JCS
            suite_hash                      |                               | suite_hash must be present
            redaction_policy_sha256         | null                          | redaction_policy_sha256 must be a SHA-256
            attestation.head_hash           |                               | attestation.head_hash must be present
            attestation.receipt_integrity   | null                          | attestation.receipt_integrity must be PASS or FAIL
            attestation.mode                | "relaxed"                     | attestation.mode must be shadow or
            attestation.run_id              | ""                            | attestation.run_id must be a string that is not empty
            attestation.fingerprint_version | 0                             | fingerprint_version must be a whole number from 1
            attestation.fingerprint_version | 1.5                           | fingerprint_version must be a whole number from 1
            attestation.timestamp_end       | "2026-03-01 10:00:01Z"        | timestamp_end must be an RFC 3339 time
            attestation.valid_until         | "2026-02-30T00:00:00Z"        | valid_until must be an RFC 3339 time
            attestation.ci_binding          | {"provider":"local"}          | ci_binding.commit_sha must be present
            attestation.ci_binding          | []                            | ci_binding must be an object
            """;

    private static final String MANIFEST = """
            {"pack_id": "nightly-audit", "pack_version": "0.1.0", "manifest_version": "1.0.0", "hash_alg": "sha256",
             "attestation": {"pack_format_version": "0.1.0", "fingerprint_version": 1, "pack_id": "nightly-audit",
                "run_id": "run", "suite_id": "suite", "suite_hash": "%1$s", "verifier_version": "1.0",
                "canon_version": "jcs-rfc8785", "canon_impl": "test", "canon_impl_version": "1.0", "policy_hash": "%1$s",
                "claim_set_id": "none", "claim_set_hash": "%1$s", "receipt_integrity": "PASS", "claim_check": "N/A",
                "assurance_level": "L0", "proof_tier": "signed-pack", "mode": "shadow", "head_hash": "%2$s",
                "head_hash_algorithm": "last-receipt-digest-v0", "time_authority": "local_clock", "n_receipts": 2,
                "timestamp_start": "2026-03-01T10:00:00+00:00", "timestamp_end": "2026-03-01T10:00:01Z", "valid_until": null},
             "suite_hash": "%1$s", "claim_set_id": "none", "claim_set_hash": "%1$s", "receipt_count_expected": 2,
             "files": [{"path": "receipt_pack.jsonl", "sha256": "%3$s", "bytes": %4$d},
                       {"path": "verify_report.json", "sha256": "%1$s", "bytes": 0},
                       {"path": "verify_transcript.md", "sha256": "%1$s", "bytes": 0}],
             "expected_files": ["receipt_pack.jsonl", "verify_report.json", "verify_transcript.md", "pack_manifest.json",
                                "pack_signature.sig"],
             "signer_id": "auditor", "signer_pubkey": "%5$s", "signer_pubkey_sha256": "%6$s", "signature_alg": "ed25519",
             "signature_scope": "JCS(pack_manifest_excluding_signature_and_pack_root_sha256)"}
            """;

    private AssayPacks() {}

    /** Signs whatever receipts it is given, with a manifest that promises what {@link #RECEIPTS} would give. */
    public static Path write(Path folder, SigningKey key, String receipts) throws IOException {
        return write(folder, key, receipts, manifest -> manifest);
    }

    /** Sets the member at a place such as {@code files.0.path} before signing, or removes it if the value is null. */
    public static Path with(Path folder, SigningKey key, String place, String value) throws IOException {
        return write(
                folder,
                key,
                RECEIPTS,
                manifest -> set(manifest, List.of(place.split("\\.")), value).asObject());
    }

    private static Json set(Json parent, List<String> place, String value) {
        String name = place.get(0);
        List<String> rest = place.subList(1, place.size());
        if (parent instanceof Json.Array array) {
            List<Json> items = new ArrayList<>(array.items());
            items.set(Integer.parseInt(name), set(items.get(Integer.parseInt(name)), rest, value));
            return new Json.Array(items);
        }
        JsonObject object = parent.asObject();
        if (!rest.isEmpty()) {
            return object.put(name, set(object.members().get(name), rest, value));
        }
        return value == null ? object.without(name) : object.put(name, Json.parse(value));
    }

    private static Path write(Path folder, SigningKey key, String receipts, UnaryOperator<JsonObject> change)
            throws IOException {
        byte[] content = receipts.getBytes(UTF_8);
        JsonObject last = Json.parse(RECEIPTS.lines().toList().get(1)).asObject();
        JsonObject manifest = change.apply(Json.parse(MANIFEST.formatted(
                        Hash.sha256().hex(),
                        Hash.sha256(last.without("signature").canonicalForPacks())
                                .hex(),
                        Hash.sha256(content).hex(),
                        content.length,
                        key.publicKey().base64(),
                        key.publicKey().fingerprint().hex()))
                .asObject());
        String root =
                Hash.sha256(manifest.object("attestation").canonicalForPacks()).hex();
        var signature = key.sign(manifest.put("attestation_sha256", root).canonicalForPacks());
        manifest.put("signature", signature.base64()).put("pack_root_sha256", root);
        Files.createDirectories(folder);
        Files.write(folder.resolve("receipt_pack.jsonl"), content);
        Files.write(folder.resolve("verify_report.json"), new byte[0]);
        Files.write(folder.resolve("verify_transcript.md"), new byte[0]);
        Files.write(folder.resolve("pack_signature.sig"), signature.bytes());
        Files.writeString(folder.resolve("pack_manifest.json"), manifest.pretty());
        return folder;
    }
}
