package dev.ledgerwitness.proofs.pack;

import static dev.ledgerwitness.proofs.Fixtures.assertRefused;
import static dev.ledgerwitness.proofs.Fixtures.changed;
import static dev.ledgerwitness.proofs.Fixtures.hash;
import static dev.ledgerwitness.proofs.Fixtures.key;
import static dev.ledgerwitness.proofs.Fixtures.read;
import static dev.ledgerwitness.proofs.Fixtures.shared;
import static dev.ledgerwitness.proofs.Fixtures.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AssayTest {
    private static final String FIRST =
            "{\"receipt_id\":\"r1\",\"type\":\"call\",\"timestamp\":\"2026-01-31T10:00:00Z\"}";
    private static final String LAST =
            "{\"type\":\"call\",\"timestamp\":\"2026-01-31\",\"signature\":\"x\",\"receipt_id\":\"r2\",\"cost\":1e-7}";
    private static final Hash HEAD =
            hash("{\"cost\":1E-7,\"receipt_id\":\"r2\",\"timestamp\":\"2026-01-31\",\"type\":\"call\"}");

    private static VerifiedManifest manifest(String integrity, int count, Hash head) {
        String attestation = """
                {"author":"1","claim_check":"FAIL","head_hash":"%s","n_receipts":%d,"pack_id":"p","receipt_integrity":"%s"}""".formatted(head, count, integrity);
        PublicKey key = key("assay").publicKey();
        return VerifiedManifest.verify(ManifestTest.signed(
                """
                {"attestation": %1$s, "attestation_sha256": "%2$s", "pack_root_sha256": "%2$s", "files": [],
                 "expected_files": ["receipt_pack.jsonl"], "receipt_count_expected": %3$d, "signer_id": "assay",
                 "signer_pubkey": "%4$s", "signer_pubkey_sha256": "%5$s", "signature_alg": "ed25519",
                 "signature_scope": "JCS(pack_manifest_without_signature)"}""".formatted(attestation, hash(attestation), count, key.base64(), key.fingerprint()), "assay"));
    }

    private static void check(VerifiedManifest manifest, String... receipts) {
        manifest.assay().orElseThrow().checkReceipts(List.of(receipts));
    }

    @Test
    void aPackThatReportsAFailedClaimIsAuthentic() {
        VerifiedManifest manifest = manifest("PASS", 2, HEAD);
        check(manifest, FIRST, " ", LAST);
        assertThat(manifest.anchor())
                .extracting(Anchor::claimCheck, Anchor::receiptCount, Anchor::author)
                .containsExactly(Optional.of("FAIL"), Optional.of(2L), Optional.empty());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "r1"    | "r2"               | repeats the receipt_id "r2"
            "r1"    | 0.0                | has no receipt_id
            "call"  | ""                 | has no type
            01-31   | 02-31              | invalid timestamp
            "type"  | "a":[{"é":1}],"type" | not ASCII
            """)
    void aFaultyReceiptMustBeOwnedUpTo(String from, String to, String reason) {
        String faulty = changed(FIRST, from, to);
        assertRefused(Code.PACK_TAMPERED, reason, () -> check(manifest("PASS", 2, HEAD), faulty, LAST));
        check(manifest("FAIL", 2, HEAD), faulty, LAST);
    }

    @Test
    void theReceiptsMustGiveWhatTheManifestSays() {
        VerifiedManifest manifest = manifest("PASS", 2, HEAD);
        assertRefused(Code.PACK_TAMPERED, "expects 2", () -> check(manifest, LAST));
        assertRefused(Code.PACK_TAMPERED, "head_hash", () -> check(manifest, LAST, FIRST));
        assertRefused(Code.PACK_TAMPERED, "receipt 1 cannot be read", () -> check(manifest, "[]", LAST));
        assertRefused(
                Code.PACK_TAMPERED, "every receipt is sound", () -> check(manifest("FAIL", 2, HEAD), FIRST, LAST));
        check(manifest("PASS", 0, hash("empty")));
    }

    @Test
    void resigningAddsNoMember() {
        VerifiedManifest old = manifest("PASS", 2, HEAD);
        VerifiedManifest next = ManifestBuilder.resigning(old).sign("next", key("next"));
        assertThat(next.copyOfJson().members().keySet())
                .isEqualTo(old.copyOfJson().members().keySet());
        assertRefused(
                Code.BAD_USAGE,
                "no new member",
                () -> ManifestBuilder.resigning(old).author(new AuthorId(1)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2026-01-31T10:00:00.123456789+05:30 | true
            2026-01-31 10:00:00,5               | true
            20260131T1000Z                      | true
            2026-01-31Z                         | true
            2026-W53-4                          | true
            2025-W53-4                          | false
            2026-02-29                          | false
            2026-0131                           | false
            0000-01-01                          | false
            2026-01-31T24:00                    | false
            2026-01-31T23:59:60Z                | false
            2026-01-31T10:00+24:00              | false
            1769853600                          | false
            """)
    void takesTheTimesThatPythonDoes(String time, boolean valid) {
        assertThat(IsoTimes.isValid(time)).isEqualTo(valid);
    }

    private static void checkReal(String name) {
        Path pack = shared("assay/packs/" + name);
        VerifiedManifest manifest = VerifiedManifest.verify(read(pack.resolve("pack_manifest.json")));
        check(manifest, text(pack.resolve(AssayTerms.RECEIPTS)).split("\n"));
        assertThat(manifest.signature().bytes()).isEqualTo(read(pack.resolve(AssayTerms.SIGNATURE)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"golden_minimal", "claim_pass", "claim_insufficient", "sample_proof_pack"})
    void takesRealPacks(String name) {
        checkReal(name);
    }

    @ParameterizedTest
    @CsvSource({"duplicate_receipt_id, repeats the receipt_id", "d12_invariant_break, pack_root_sha256"})
    void refusesRealPacksWhoseFaultNeedsNoFileCheck(String name, String reason) {
        shared("assay/packs");
        assertRefused(Code.PACK_TAMPERED, reason, () -> checkReal(name));
    }
}
