package dev.ledgerwitness.client.internal.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Distinct signed manifests with the members and the size of an Assay pack's, from each author in turn. Only a digest
 * and a signature are kept for each, so a million fit in 100 MB. Thread-safe.
 */
public final class Manifests {
    private static final String SERIAL = "@serial@";
    private static final String DIGEST = "@digest@";
    private static final String SIGNATURE = "@signature@";
    private static final int SEAL_LENGTH = Hash.LENGTH + Signature.LENGTH;
    private static final List<String> FILES =
            List.of("receipt_pack.jsonl", "verify_report.json", "verify_transcript.md");

    /** One author's documents, cut at the markers where its manifests differ. */
    private record Template(SigningKey key, Form attestation, Form signed, Form file) {
        static Template of(BenchAuthor author) {
            JsonObject manifest = unsigned(author);
            return new Template(
                    author.key(),
                    Form.of(new String(manifest.object("attestation").canonicalForPacks(), UTF_8)),
                    Form.of(new String(manifest.canonicalForPacks(), UTF_8)),
                    Form.of(manifest.put("signature", SIGNATURE)
                            .put("pack_root_sha256", DIGEST)
                            .pretty()));
        }
    }

    private record Form(List<String> parts) {
        static Form of(String text) {
            return new Form(List.of(text.split("(?=@[a-z]+@)|(?<=@[a-z]{1,9}@)", -1)));
        }

        byte[] fill(int serial, String digest, String signature) {
            StringBuilder text = new StringBuilder(3072);
            for (String part : parts) {
                text.append(
                        switch (part) {
                            case SERIAL -> HexFormat.of().toHexDigits(serial);
                            case DIGEST -> digest;
                            case SIGNATURE -> signature;
                            default -> part;
                        });
            }
            return text.toString().getBytes(UTF_8);
        }
    }

    private final List<Template> templates;
    private final byte[] seals;

    /** Signs them all, on every core. */
    public Manifests(List<BenchAuthor> authors, int count) {
        templates = authors.stream().map(Template::of).toList();
        seals = new byte[Math.multiplyExact(count, SEAL_LENGTH)];
        IntStream.range(0, count).parallel().forEach(this::sign);
    }

    public int count() {
        return seals.length / SEAL_LENGTH;
    }

    /** The manifest as it would be on disk. */
    public byte[] get(int serial) {
        int digest = serial * SEAL_LENGTH;
        int signature = digest + Hash.LENGTH;
        return template(serial)
                .file()
                .fill(
                        serial,
                        HexFormat.of().formatHex(seals, digest, signature),
                        Encodings.base64(Arrays.copyOfRange(seals, signature, signature + Signature.LENGTH)));
    }

    private void sign(int serial) {
        Template template = template(serial);
        Hash digest = Hash.sha256(template.attestation().fill(serial, "", ""));
        Signature signature = template.key().sign(template.signed().fill(serial, digest.hex(), ""));
        digest.copyTo(seals, serial * SEAL_LENGTH);
        System.arraycopy(signature.bytes(), 0, seals, serial * SEAL_LENGTH + Hash.LENGTH, Signature.LENGTH);
    }

    private Template template(int serial) {
        return templates.get(serial % templates.size());
    }

    private static JsonObject unsigned(BenchAuthor author) {
        PublicKey key = author.key().publicKey();
        List<String> expected = Stream.concat(FILES.stream(), Stream.of("pack_manifest.json", "pack_signature.sig"))
                .toList();
        JsonObject attestation = attestation();
        return new JsonObject()
                .put("pack_id", attestation.string("pack_id"))
                .put("pack_version", "0.1.0")
                .put("manifest_version", "1.0.0")
                .put("hash_alg", "sha256")
                .put("attestation", attestation)
                .put("attestation_sha256", DIGEST)
                .put("suite_hash", digestOf("suite"))
                .put("claim_set_id", "ledger-bench")
                .put("claim_set_hash", digestOf("claims"))
                .put("receipt_count_expected", 2)
                .put(
                        "files",
                        Json.array(
                                FILES,
                                path -> new JsonObject()
                                        .put("path", path)
                                        .put("sha256", digestOf(path))
                                        .put("bytes", 1000)))
                .put("expected_files", Json.array(expected, Json::of))
                .put("signer_id", "ledger-bench")
                .put("signer_pubkey", key.base64())
                .put("signer_pubkey_sha256", key.fingerprint().hex())
                .put("signature_alg", "ed25519")
                .put("signature_scope", "JCS(pack_manifest_excluding_signature_and_pack_root_sha256)");
    }

    private static JsonObject attestation() {
        return new JsonObject()
                .put("pack_format_version", "0.1.0")
                .put("fingerprint_version", 1)
                .put("pack_id", "pack_ledger_bench_" + SERIAL)
                .put("run_id", "bench-run")
                .put("suite_id", "bench")
                .put("suite_hash", digestOf("suite"))
                .put("verifier_version", "1.0.0")
                .put("canon_version", "jcs-rfc8785")
                .put("canon_impl", "ledger-bench")
                .put("canon_impl_version", "1.0.0")
                .put("policy_hash", digestOf("policy"))
                .put("claim_set_id", "ledger-bench")
                .put("claim_set_hash", digestOf("claims"))
                .put("receipt_integrity", "PASS")
                .put("claim_check", "PASS")
                .put("discrepancy_fingerprint", digestOf("discrepancy"))
                .put("assurance_level", "L0")
                .put("proof_tier", "signed-pack")
                .put("mode", "shadow")
                .put("head_hash", digestOf("head"))
                .put("head_hash_algorithm", "last-receipt-digest-v0")
                .put("time_authority", "local_clock")
                .put("n_receipts", 2)
                .put("timestamp_start", "2026-01-01T00:00:00+00:00")
                .put("timestamp_end", "2026-01-01T00:00:30+00:00")
                .put("ci_binding", Json.Literal.NULL)
                .put("valid_until", Json.Literal.NULL)
                .put("superseded_by", Json.Literal.NULL);
    }

    private static String digestOf(String text) {
        return Hash.sha256(text.getBytes(UTF_8)).hex();
    }
}
