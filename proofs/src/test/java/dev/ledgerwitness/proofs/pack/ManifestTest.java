package dev.ledgerwitness.proofs.pack;

import static dev.ledgerwitness.proofs.Fixtures.assertMalformed;
import static dev.ledgerwitness.proofs.Fixtures.assertRefused;
import static dev.ledgerwitness.proofs.Fixtures.bytes;
import static dev.ledgerwitness.proofs.Fixtures.changed;
import static dev.ledgerwitness.proofs.Fixtures.formatV1;
import static dev.ledgerwitness.proofs.Fixtures.hash;
import static dev.ledgerwitness.proofs.Fixtures.json;
import static dev.ledgerwitness.proofs.Fixtures.key;
import static dev.ledgerwitness.proofs.Fixtures.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ManifestTest {
    private static final String FILES_PACK =
            json(formatV1("packs/v1/pack_manifest.json")).compact();

    /** Signs a manifest as it stands, so that a defect in it is the signer's own. */
    static byte[] signed(String text, String signer) {
        JsonObject json = Json.parse(text).asObject();
        return bytes(json.put(
                        "signature",
                        key(signer).sign(VerifiedManifest.signedBytes(json)).base64())
                .compact());
    }

    @Test
    void buildsTheFrozenManifest() {
        byte[] data = read(formatV1("packs/v1/data.txt"));
        VerifiedManifest built = ManifestBuilder.forFiles(
                        "v1",
                        Instant.parse("2026-01-01T00:00:00Z"),
                        List.of(new PackFile("data.txt", Hash.sha256(data), data.length)))
                .author(new AuthorId(50_001))
                .version(new Version(1))
                .sign("officer-1", key("officer-1"));
        assertThat(Json.parse(built.bytes())).isEqualTo(Json.parse(FILES_PACK));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "version":"1"     | "version":"2"
            data.txt          | date.txt
            officer-1         | officer-2
            "signer_id"       | "unknown":1,"signer_id"
            """)
    void theSignatureCoversEveryMember(String from, String to) {
        assertRefused(
                Code.BAD_SIGNATURE,
                "changed after",
                () -> VerifiedManifest.verify(bytes(changed(FILES_PACK, from, to))));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "version":"1"     | "version":"2"    | PACK_TAMPERED  | attestation_sha256 is not
            data.txt          | date.txt         | PACK_TAMPERED  | files_sha256 is not
            _sha256":"2816    | _sha256":"2817   | PACK_TAMPERED  | signer_pubkey_sha256 is not
            data.txt          | ../data.txt      | PACK_TAMPERED  | out of the pack
            "author":"50001", | ''               | MALFORMED      | a version needs an author
            files/v1          | files/v2         | UPGRADE_NEEDED | this release reads
            ledger-witness/   | another/         | MALFORMED      | this release reads
            ed25519           | none             | MALFORMED      | only ed25519
            officer-1         | a\\u001b         | MALFORMED      | signer_id
            """)
    void refusesADefectThatTheSignerSigned(String from, String to, Code code, String reason) {
        byte[] manifest = signed(changed(FILES_PACK, from, to), "officer-1");
        assertRefused(code, reason, () -> VerifiedManifest.verify(manifest));
    }

    @Test
    void theUnsignedRootMustBeTheAttestationsDigest() {
        byte[] manifest = Json.parse(FILES_PACK)
                .asObject()
                .put("pack_root_sha256", hash("x").hex())
                .canonical();
        assertRefused(Code.PACK_TAMPERED, "pack_root_sha256", () -> VerifiedManifest.verify(manifest));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "/etc/passwd", "a/../../b", "a//b", "./a", "a/", "..\\a", "a\0"})
    void refusesAPathThatCouldLeadOut(String path) {
        assertRefused(Code.PACK_TAMPERED, "out of the pack", () -> new PackFile(path, hash(""), 0));
    }

    @Test
    void refusesAFileListedTwice() {
        List<PackFile> files = List.of(new PackFile("a", hash("1"), 1), new PackFile("a", hash("2"), 1));
        assertMalformed(
                "listed twice",
                () -> ManifestBuilder.forFiles("p", Instant.EPOCH, files).sign("s", key("s")));
    }

    @Test
    void resigningKeepsTheRootAndDropsTheOldSignersClaims() {
        VerifiedManifest old = ManifestBuilder.forFiles("p", Instant.EPOCH, List.of())
                .identity(Map.of("org", "acme"))
                .sign("a", key("a"));
        VerifiedManifest next = ManifestBuilder.resigning(old).sign("b", key("b"));
        assertThat(next.anchor().packRoot()).isEqualTo(old.anchor().packRoot());
        assertThat(next.anchor().manifest()).isNotEqualTo(old.anchor().manifest());
        assertThat(next.signerIdentity()).isEmpty();
        assertThat(VerifiedManifest.verify(old.bytes()).signerIdentity()).isEqualTo(Map.of("org", "acme"));
    }

    @Test
    void saysWhatElseItWasGiven() {
        assertMalformed("Sigstore", () -> VerifiedManifest.verify(bytes("{\"verificationMaterial\": {}}")));
        assertRefused(Code.TOO_LARGE, "8 MiB", () -> VerifiedManifest.verify(new byte[VerifiedManifest.MAX_BYTES + 1]));
    }

    private static VerifiedManifest withLink(String path, String target) {
        return ManifestBuilder.forFiles(
                        "p",
                        Instant.EPOCH,
                        List.of(new PackFile("a/b", Hash.sha256(), 0)),
                        Map.of(path, target),
                        List.of("*.log"))
                .sign("k", SigningKey.generate(new SecureRandom()));
    }

    @Test
    void aLinkIsListedWithADigestThatNoFileHas() {
        VerifiedManifest manifest = withLink("a/c", "./../a/");
        assertThat(manifest.links()).isEqualTo(Map.of("a/c", "./../a/"));
        assertThat(manifest.exclusions()).containsExactly("*.log");
        assertThat(manifest.files()).contains(new PackFile("a/c", Hash.fromHex("0".repeat(64)), 0));
    }

    @Test
    void noLinkLeadsOutOrHasFilesBeneathIt() {
        for (String target : List.of("", "/a", "../..", "b/..", "..\\..")) {
            assertThatThrownBy(() -> withLink("a/c", target)).hasMessageContaining("could lead out of the pack");
        }
        assertThatThrownBy(() -> withLink("a", ".")).hasMessageContaining("beneath a link");
    }
}
