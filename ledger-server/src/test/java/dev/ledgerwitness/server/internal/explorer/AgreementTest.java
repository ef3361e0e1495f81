package dev.ledgerwitness.server.internal.explorer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.AssayPacks;
import dev.ledgerwitness.client.testing.ExclusionCases;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.LogKeys;
import dev.ledgerwitness.server.internal.log.LogView;
import dev.ledgerwitness.server.testing.TestAuthor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The page and {@code ledger verify} get the same packs, and must agree on each. */
class AgreementTest extends OnPacks {
    private SigningKey auditor;

    private TestCli.Result command(Path pack) throws IOException {
        TestCli user = new TestCli(scratch).env("LEDGER_HOME", Files.createTempDirectory(scratch, "home"));
        user.ok("init --log " + server.url());
        return user.run("verify --any-signer", pack);
    }

    private void bothRefuse(Path pack, String code, String reason) throws IOException {
        assertThat(check(pack)).startsWith("fail:").contains(reason);
        TestCli.Result result = command(pack);
        assertThat(result.exit()).isIn(1, 2);
        assertThat(result.out() + result.err()).contains(code);
    }

    private SigningKey auditor() {
        if (auditor == null) {
            auditor = TestAuthor.pinned(server, 7).key();
        }
        return auditor;
    }

    private Path assay(String receipts) throws IOException {
        return anchored(AssayPacks.write(Files.createTempDirectory(scratch, "assay"), auditor(), receipts));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = AssayPacks.REFUSED)
    void onAssaysSchemaAndContract(String place, String value, String reason) throws IOException {
        bothRefuse(anchored(AssayPacks.with(scratch.resolve("assay"), auditor(), place, value)), reason, reason);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            files.1.mode              | 1                      | files[1].mode
            attestation.timestamp_end | "2999-01-01T00:00:00Z" | dated up to
            """)
    void onWhatOnlyAssayRefuses(String place, String value, String reason) throws IOException {
        Path pack = anchored(AssayPacks.with(scratch.resolve("assay"), auditor(), place, value));
        assertThat(check(pack)).startsWith("pass:");
        assertThat(browser.texts(".warning")).singleElement().asString().contains("Assay refuses this pack", reason);
        assertThat(command(pack).out()).contains("VERIFIED", "Assay refuses this pack", reason);
    }

    private Path signed(List<String> files, String options) throws IOException {
        Path pack = Files.createTempDirectory(scratch, "pack");
        for (String file : files) {
            Files.createDirectories(pack.resolve(file).getParent());
            Files.writeString(pack.resolve(file), "1");
        }
        acme().ok("sign --key ci-3 --anchor " + options, pack);
        return pack;
    }

    private void bothWarn(String warning, Path... chosen) throws IOException {
        assertThat(check(chosen)).startsWith("pass:");
        assertThat(browser.texts(".warning")).singleElement().asString().contains(warning);
        assertThat(command(chosen[0]).out()).contains("VERIFIED", warning.replaceAll("[“”]", "\""));
    }

    @Test
    void onARenamedFile() throws IOException {
        acme().ok("sign --key ci-3 --anchor", Files.writeString(scratch.resolve("app-1.0.jar"), "old"));
        bothWarn(
                "“app-9.9.jar” was signed under the name “app-1.0.jar”",
                Files.move(scratch.resolve("app-1.0.jar"), scratch.resolve("app-9.9.jar")),
                Files.move(scratch.resolve("app-1.0.jar.manifest.json"), scratch.resolve("app-9.9.jar.manifest.json")));
    }

    @Test
    void onWhatIsExcludedAndOnEveryDifference() throws IOException {
        Path pack = signed(List.of("a", "b", "x.log", ".git/HEAD"), "--exclude *.log");
        bothWarn("because the signer excluded them: “.git/”, “x.log”", pack);
        for (String file : List.of("a", "b", ".DS_Store")) {
            Files.writeString(pack.resolve(file), "2");
        }
        bothRefuse(pack, "3 differences", "3 differences");
        bothRefuse(pack, "litter from macOS", "litter from macOS");
    }

    @Test
    void onWhatAPatternCovers() {
        List<List<String>> cases = ExclusionCases.TABLE
                .lines()
                .map(line -> Stream.of(line.split("\\|", -1)).map(String::strip).toList())
                .toList();
        open("check");
        assertThat(browser.withModule(
                        "verify/names.js",
                        "return input.map(([pattern, path]) => module.covering([pattern], path) ?? '')",
                        cases))
                .isEqualTo(cases.stream().map(row -> row.get(2)).toList());
    }

    @Test
    void onADecomposedName() throws IOException {
        Path pack = signed(List.of("caf\u00e9.txt"), "");
        Files.move(pack.resolve("caf\u00e9.txt"), pack.resolve("cafe\u0301.txt"));
        bothWarn("in another Unicode form than was signed", pack);
        Files.writeString(pack.resolve("caf\u00e9.txt"), "1");
        bothRefuse(pack, "pack_tampered", "not in its signed manifest");
    }

    @Test
    void onASignedLinkWhichOnlyTheCommandCanSee() throws IOException {
        Path pack = signed(List.of("lib/a"), "");
        Files.createSymbolicLink(pack.resolve("lib64"), Path.of("lib"));
        acme().ok("sign --key ci-3 --anchor", pack);
        assertThat(check(pack)).startsWith("open:").contains("cannot see the signed links: “lib64”");
        assertThat(command(pack).exit()).isZero();
        Files.writeString(pack.resolve("lib/a"), "2");
        bothRefuse(pack, "pack_tampered", "is not what was signed");
    }

    @Test
    void onASearchForAPackId() throws IOException {
        signed(List.of("a"), "--id Wid&get+7");
        open("search?q=Wid%26get%2B7");
        assertThat(browser.awaitView()).contains("Anchors with this pack id").doesNotContain("There is none");
        assertThat(acme().ok("search Wid&get+7").out()).hasLineCount(2);
    }

    @Test
    void onAManifestOfALaterFormat() throws IOException {
        Path pack = copy("widget-2.0");
        edit(pack.resolve(MANIFEST), text -> text.replace("files/v1", "files/v9"));
        assertThat(check(pack)).startsWith("open:").contains("does not read the format");
        assertThat(command(pack).out()).contains("UNDECIDED", "upgrade_needed");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    "2024-02-29"                | true
                    "2026-W53-7 10:00:00,5 +01" | true
                    20260301                    | true
                    "2026-02-29"                | false
                    "2025-W53"                  | false
                    "2026-0301"                 | false
                    "2026-03-01T24:00"          | false
                    "2026-03-01\\n"             | false
                    2.0260301e7                 | false
                    """)
    void onAReceiptsTimestamp(String timestamp, boolean valid) throws IOException {
        Path pack = assay(AssayPacks.RECEIPTS.replace("\"2026-03-01T10:00:00+00:00\"", timestamp));

        if (valid) {
            assertThat(check(pack)).startsWith("pass:");
            assertThat(command(pack).exit()).isZero();
        } else {
            bothRefuse(pack, "pack_tampered", "Receipt 1 has the invalid timestamp");
        }
    }

    @Test
    void onTheLimitsOfJson() throws IOException {
        Map<String, String> members = Map.of(
                "\"a\": " + "1".repeat(1001),
                "over 1000 digits",
                "\"a\": " + "[".repeat(70) + "]".repeat(70),
                "deeper than 64 levels",
                "\"" + "a".repeat(50_001) + "\": 1",
                "over 50000 characters",
                "\"a\": [" + "0,".repeat(500_000) + "0]",
                "too many values");
        for (var member : members.entrySet()) {
            Path pack = assay(AssayPacks.RECEIPTS.replace("\"call\"", "\"call\", " + member.getKey()));
            assertThat(check(pack)).startsWith("open:").contains(member.getValue());
            assertThat(command(pack).out()).contains("UNDECIDED", "too_large");
        }
    }

    @Test
    void onAFolderInThePlaceOfTheProof() throws IOException {
        Path pack = assay(AssayPacks.RECEIPTS);
        Files.writeString(Files.createDirectories(pack.resolve(PROOF)).resolve("inside"), "x");

        bothRefuse(pack, "pack_tampered", "is a folder, where the proof should be");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    created_at | "2026-02-30T00:00:00.000Z" | a time as its created_at
                    author     | null                       | a string as its author
                    version    | "03"                       | in a string as its version
                    version    | "18446744073709551616"     | in a string as its version
                    pack_id    | ""                         | 1 to 256 bytes
                    pack_id    | "a\\u0085"                 | without control characters
                    """)
    void onAWellSignedManifestOfTheWrongForm(String member, String value, String reason) throws IOException {
        Path pack = copy("widget-2.0");
        SigningKey key = SigningKey.generate(new SecureRandom());
        JsonObject old = Json.parse(Files.readAllBytes(pack.resolve(MANIFEST))).asObject();
        JsonObject attestation = old.object("attestation").without(member).put(member, Json.parse(value));
        String root = Hash.sha256(attestation.canonicalForPacks()).hex();
        JsonObject manifest = old.without(
                        "attestation",
                        "attestation_sha256",
                        "pack_root_sha256",
                        "signature",
                        "signer_pubkey",
                        "signer_pubkey_sha256")
                .put("attestation", attestation)
                .put("attestation_sha256", root)
                .put("signer_pubkey", key.publicKey().base64())
                .put("signer_pubkey_sha256", key.publicKey().fingerprint().hex());
        manifest.put("signature", key.sign(manifest.canonicalForPacks()).base64())
                .put("pack_root_sha256", root);
        Files.writeString(pack.resolve(MANIFEST), manifest.pretty());

        bothRefuse(pack, member, reason);
    }

    @Test
    void onWhichKeysAreValid() throws IOException {
        List<byte[]> keys = Stream.concat(
                        IntStream.range(0, 128)
                                .mapToObj(
                                        i -> Hash.sha256(new byte[] {(byte) i}).bytes()),
                        Stream.of(
                                        "00".repeat(32),
                                        "01" + "00".repeat(31),
                                        "ec" + "ff".repeat(30) + "7f",
                                        "ff".repeat(32))
                                .map(HexFormat.of()::parseHex))
                .toList();
        open("check");
        Object answers = browser.withModule(
                "verify/curve.js",
                "return input.map(key => module.hasPrimeOrder(Uint8Array.from(atob(key), c => c.charCodeAt(0))))",
                keys.stream().map(Encodings::base64).toList());
        assertThat(keys.stream().map(AgreementTest::isValid).toList())
                .contains(true, false)
                .isEqualTo(answers);

        Path pack = copy("widget-2.0");
        String identity = "\"signer_pubkey\": \"AQ" + "A".repeat(41) + "=\"";
        edit(pack.resolve(MANIFEST), text -> text.replaceFirst("\"signer_pubkey\": \".*\"", identity));
        bothRefuse(pack, "prime order", "not a valid Ed25519 key");
    }

    private static boolean isValid(byte[] key) {
        try {
            return PublicKey.fromBytes(key).bytes().length == PublicKey.LENGTH;
        } catch (FormatException e) {
            return false;
        }
    }

    @Test
    void onTheFormOfAProof() throws IOException {
        Map<UnaryOperator<String>, String> faults = Map.of(
                proof -> proof + "— stranger AAAAAA==\n", "is too short",
                proof -> proof + "— strange+r AAAAAAAA\n", "is not a signature",
                proof -> proof.replace("\nindex", "\n" + Character.toString(0xFEFF) + "index"), "not a whole");
        for (var fault : faults.entrySet()) {
            Path pack = copy("widget-2.0");
            edit(pack.resolve(PROOF), fault.getKey());
            bothRefuse(pack, "bad_proof", fault.getValue());
        }
    }

    @Test
    void onAReceiptFromAFork() throws IOException {
        byte[] leaf = server.server().ledger().view().leaf(4);
        Hash otherPast = Hash.sha256(new byte[1]);
        var fork = new LogKeys(new DataDirectory(server.data()))
                .signers(server.origin())
                .sign(new TreeHead(5, TreeHash.node(otherPast, TreeHash.leaf(leaf))), Instant.now());
        Path pack = copy("widget-2.0");
        Files.writeString(
                pack.resolve(PROOF), new ProofFile(leaf, 4, new InclusionProof(List.of(otherPast)), fork).text());

        bothRefuse(pack, "log_misbehaved", "does not show that its history extends the one in the receipt");
    }

    @Test
    void onEveryPairOfTreeSizes() {
        LogView view = server.server().ledger().view();
        Frontier tree = Frontier.empty();
        List<String> roots = new ArrayList<>();
        for (int index = 0; index < 10; index++) {
            tree.append(TreeHash.leaf(view.leaf(index)));
            roots.add(tree.head().root().base64());
        }
        open("check");

        Object accepted = browser.withModule("verify/history.js", """
                const heads = input.map((root, i) => ({ size: i + 1, root: Uint8Array.from(atob(root), c => c.charCodeAt(0)) }));
                const forked = head => ({ size: head.size, root: head.root.toReversed() });
                const passes = (older, newer) => module.verifyExtends(older, newer).then(() => 1, () => 0);
                let [honest, forks] = [0, 0];
                for (const older of heads) for (const newer of heads) {
                  honest += await passes(older, newer);
                  forks += await passes(forked(older), newer) + await passes(older, forked(newer));
                }
                return `${honest} honest, ${forks} forked`;
                """, roots);
        assertThat(accepted).isEqualTo("55 honest, 0 forked");
    }
}
