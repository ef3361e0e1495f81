package dev.ledgerwitness.server.internal.explorer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.testing.AssayPacks;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.TestAuthor;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckPackTest extends OnPacks {
    /** Numbers and names that a careless canonical form would spell otherwise. */
    private static final String ODD_VALUES = """
            {"numbers": [9007199254740993, 123456789012345678901234567890, -0, -0.0, 1.0, 1e21, 1e20, 1.5e-7, 0.000001,
                         5e-324, 1.7976931348623157e308, -2.50E+30],
             "names": {"\\uff5a": 1, "\\ud83d\\ude00": 2, "10": 3, "9": 4, "__proto__": 5, "": "\\u007f\\u2028\\u001f\\t\\/\\"\\\\"}}
            """;

    @Test
    void aDroppedPackPassesEveryCheckAndNothingOfItIsSent() {
        open("check");
        browser.inspect("check-empty");
        front.reset();
        browser.drop(".drop", story.resolve("widget-2.0"));

        assertThat(verdict()).startsWith("pass: Intact, and signed by acme");
        assertThat(browser.checks())
                .containsExactly(
                        "Signature:pass",
                        "Files:pass",
                        "Receipt:pass",
                        "Entry:pass",
                        "Inclusion:pass",
                        "Checkpoint:pass",
                        "Consistency:pass",
                        "Freshness:pass",
                        "Place:pass",
                        "Key:pass");
        assertThat(browser.awaitView())
                .containsSubsequence("Checked in your browser", "The server’s word", "revoked since", "Not checked")
                .contains("a dishonest log could make it say anything", "ledger verify widget-2.0 --author NAME");
        assertThat(front.requests)
                .containsOnly(
                        "GET /v1/policy",
                        "GET /v1/entries/4/proof",
                        "GET /v1/proofs/consistency?from=5&to=" + server.size(),
                        "GET /v1/key-entries?start=3&limit=2",
                        "GET /v1/standings?indexes=4");
        browser.inspect("check-good");
    }

    @Test
    void theThiefsPackIsIntactButRevoked() {
        assertThat(check(story.resolve("widget-2.1"))).startsWith("fail:").contains("was revoked as compromised");
        assertThat(browser.checks())
                .filteredOn(check -> !check.endsWith(":pass"))
                .containsExactly("Key:fail");
        browser.inspect("check-revoked");
    }

    @Test
    void aChangedMissingOrExtraFileIsTampering() throws IOException {
        Path changed = copy("widget-2.0");
        edit(changed.resolve("widget.txt"), text -> text.replace("This", "That"));
        assertThat(check(changed)).startsWith("fail:").contains("“widget.txt” is not what was signed: its SHA-256");
        browser.inspect("check-tampered");
        Files.delete(changed.resolve("widget.txt"));
        assertThat(check(changed)).startsWith("fail:").contains("missing from the pack");

        for (String extra : List.of(".hidden", "_unsigned/notes.txt")) {
            Path pack = copy("widget-2.0");
            Files.writeString(pack.resolve(extra), "x");
            assertThat(check(pack))
                    .startsWith("fail:")
                    .contains("“" + extra + "” is in the pack, but not in its signed");
        }
    }

    @Test
    void aDropIsReadToItsLastFile() throws IOException {
        Path pack = Files.createDirectories(scratch.resolve("many files/deep")).getParent();
        for (int i = 0; i < 130; i++) {
            Files.writeString(pack.resolve("deep/" + i), "file " + i);
        }
        acme().ok("sign --key ci-3 --anchor", pack);
        open("check");
        browser.drop(".drop", pack);

        assertThat(verdict()).startsWith("pass:");
        assertThat(browser.awaitView()).contains("All 130 signed files", "ledger verify 'many files' --author");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    "version": "3"       | "version": "4"                       | signature does not verify
                    "signer_id"          | "signer_id": "x", "signer\\u005fid"  | “signer_id” appears twice
                    "signer_id"          | "__proto__": 1, "signer_id"          | signature does not verify
                    "pack_root_sha256": "| "pack_root_sha256": "0               | pack_root_sha256 is not the digest
                    "ed25519"            | "rsa"                                | Only ed25519
                    "signer_id"          | "\\ud800": 1, "signer_id"            | half of a surrogate pair
                    "signer_id"          | ,"signer_id"                         | cannot be read at line
                    """)
    void aChangedManifestIsRejected(String before, String after, String reason) throws IOException {
        Path pack = copy("widget-2.0");
        edit(pack.resolve(MANIFEST), text -> text.replace(before, after));

        assertThat(check(pack)).startsWith("fail:").contains(reason);
    }

    @Test
    void aManifestAndProofReadTheSameInEveryEncoding() throws IOException {
        for (Charset charset : List.of(UTF_8, StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
            for (String mark : List.of("", Character.toString(0xFEFF))) {
                Path pack = copy("widget-2.0");
                for (Path file : List.of(pack.resolve(MANIFEST), pack.resolve(PROOF))) {
                    Files.writeString(file, mark + Files.readString(file).replace("\n", "\r\n"), charset);
                }
                assertThat(check(pack))
                        .as("%s, %d marks", charset, mark.length())
                        .startsWith("pass:");
            }
        }
    }

    @Test
    void aProofThatIsWrongOrAnotherPacksRejects() throws IOException {
        Path pack = copy("widget-2.0");
        edit(pack.resolve(PROOF), flipping(3));
        assertThat(check(pack)).startsWith("fail:").contains("does not lead from this entry");
        Files.writeString(pack.resolve(PROOF), server.get("/v1/entries/2/proof").text());
        assertThat(check(pack)).startsWith("fail:").contains("Entry 2 is not this pack’s");

        Files.delete(pack.resolve(PROOF));
        assertThat(check(pack)).startsWith("pass:");
        front.rewrite("/v1/entries/4/proof", flipping(3));
        assertThat(check(pack))
                .startsWith("open:")
                .contains("says nothing of the pack", "does not lead from this entry");
        front.rewrite("/v1/entries/4/proof", flipping(-2));
        assertThat(check(pack)).startsWith("open:").contains("does not verify");
        front.rewrite(
                "/v1/anchors", page -> server.get("/v1/entries?start=2&limit=1").text());
        assertThat(check(pack)).startsWith("open:").contains("Entry 2 is not this pack’s: its manifest_sha256 differs");
    }

    @Test
    void whatCouldNotBeCheckedNeverPasses() throws IOException {
        Path pack = story.resolve("widget-2.0");
        assertThat(check(pack.resolve(MANIFEST))).startsWith("open:").contains("Only the manifest was checked");
        browser.inspect("check-manifest");
        assertThat(check(pack.resolve("widget.txt"))).startsWith("open:").contains("There is no manifest here");
        assertThat(check(pack.resolve("_unsigned"))).startsWith("open:").contains("has no pack_manifest.json");
        front.rewrite("/v1/standings", json -> json.replace("\"good\"", "\"splendid\""));
        assertThat(check(pack)).startsWith("open:").contains("a standing that this page does not know");
        front.alter("/v1/policy", reply -> new Answered(503, Map.of(), new byte[1]));
        assertThat(check(pack)).startsWith("open:").contains("HTTP 503");
    }

    @Test
    void aLookUpWithoutAnAnswerCondemnsNothing() throws IOException {
        Path pack = copy("widget-2.0");
        Files.delete(pack.resolve(PROOF));
        front.alter("/v1/anchors", reply -> new Answered(503, Map.of(), new byte[1]));

        assertThat(check(pack)).startsWith("open:").contains("HTTP 503");
    }

    @Test
    void anEntryMustFitBetweenTheKeyEntriesAroundIt() {
        Path pack = story.resolve("widget-2.0");
        front.rewrite("/v1/key-entries", page -> page.replaceFirst("\"leaf_hash\":\"", "$0f"));
        assertThat(check(pack)).startsWith("fail:").contains("does not name the key entry");
        for (String year : List.of("1999", "9999")) {
            front.rewrite("/v1/key-entries", page -> page.replaceAll("(\"logged_at\":\")\\d{4}", "$1" + year));
            assertThat(check(pack)).startsWith("fail:").contains("is not dated between the key entries");
        }
    }

    @ParameterizedTest
    @CsvSource({"20, a newer revocation could be missing", "-10, One of the two clocks is wrong"})
    void aCheckpointFarFromThePresentDecidesNothing(int minutesLater, String reason) {
        open("check");
        browser.executeScript("const now = Date.now() + arguments[0] * 60000; Date.now = () => now", minutesLater);
        try {
            assertThat(check(story.resolve("widget-2.0"))).startsWith("open:").contains(reason);
            assertThat(open("")).contains(reason);
        } finally {
            browser.get("about:blank");
        }
    }

    @Test
    void anUnregisteredSignerIsNeverGreen() throws IOException {
        SigningKey key = SigningKey.generate(new SecureRandom());

        assertThat(check(anchored(AssayPacks.write(scratch.resolve("audit"), key, AssayPacks.RECEIPTS))))
                .startsWith("open: Intact and logged, but the signer is unknown");
        assertThat(browser.awaitView()).contains("ledger verify audit --fingerprint FINGERPRINT");
        browser.inspect("check-unregistered");
    }

    @Test
    void aSingleFileMustBeAnchoredAndMayBeRenamed() throws IOException {
        Path file = Files.writeString(scratch.resolve("app.bin"), "app");
        Path manifest = scratch.resolve("app.bin.manifest.json");
        acme().ok("sign app.bin --key ci-3");
        assertThat(check(file, manifest)).startsWith("fail:").contains("This log has no anchor for the pack");
        assertThat(browser.checks()).endsWith("Look-up:fail", "Key today:pass");

        acme().ok("anchor app.bin");
        Path renamed = Files.move(file, scratch.resolve("renamed.bin"));
        assertThat(check(renamed, manifest, scratch.resolve("app.bin.tlog-proof")))
                .startsWith("pass:");
        Files.writeString(renamed, "ppa");
        assertThat(check(renamed, manifest)).startsWith("fail:").contains("“renamed.bin” is not what was signed");
    }

    @Test
    void aFileMayBeNamedLikeAManifestOnlyIfItWasSignedSo() throws IOException {
        Path file = Files.writeString(scratch.resolve("web.manifest.json"), "{}");
        acme().ok("sign web.manifest.json --key ci-3 --anchor");
        Path manifest = scratch.resolve("web.manifest.json.manifest.json");
        assertThat(check(file, manifest)).startsWith("pass:");
        assertThat(check(
                        Files.move(manifest, scratch.resolve("tool.manifest.json.manifest.json")),
                        Files.move(file, scratch.resolve("tool.manifest.json"))))
                .startsWith("fail:")
                .contains("signed under another name");
    }

    @Test
    void markupInAPackStaysTextInEveryView() throws IOException {
        String markup = "<img src=x onerror=alert(1)></bdi><script>alert(2)</script>&amp;\"'" + "W".repeat(90);
        Path pack = Files.createDirectory(scratch.resolve("<i>pack"));
        Files.writeString(pack.resolve("<b>file"), "x");
        String reversing = Character.toString(0x202E);
        long index = server.size();
        acme().ok("sign --key ci-3 --anchor --signer-id <u>me --id", markup + reversing, pack);

        assertThat(check(pack)).startsWith("pass:");
        for (String view : List.of("check", "", "entries", "entry/" + index, "author/acme", "search?q=" + index)) {
            String text = view.equals("check") ? browser.awaitView() : open(view);
            assertThat(text).contains(markup + "\\u202e").doesNotContain(reversing);
            assertThat(browser.texts("main :is(img, script, i, u)")).isEmpty();
            browser.inspect("markup");
        }
    }

    @Test
    void anAssayPackIsHeldToItsOwnCanonicalFormAndReceipts() throws IOException {
        TestAuthor author = TestAuthor.pinned(server, 7);
        Path pack = anchored(AssayPacks.with(scratch.resolve("sound"), author.key(), "odd", ODD_VALUES));
        assertThat(check(pack)).startsWith("pass: Intact, and signed by team-7");

        Files.writeString(pack.resolve("notes.txt"), "x");
        assertThat(check(pack)).startsWith("pass:");
        assertThat(browser.texts(".warning")).first().asString().contains("“notes.txt” is in the pack, but not");
        Files.write(pack.resolve("pack_signature.sig"), new byte[64]);
        assertThat(check(pack)).startsWith("fail:").contains("pack_signature.sig is not the manifest’s signature");
        edit(pack.resolve(MANIFEST), text -> text.replace("9007199254740993", "9007199254740992"));
        assertThat(check(pack)).startsWith("fail:").contains("signature does not verify");

        Map<UnaryOperator<String>, String> faults = Map.of(
                receipts -> receipts.replace("r-1", "r-2"), "Receipt 2 repeats a receipt_id",
                receipts -> receipts.replace("\"call\"", "\"\""), "Receipt 1 has no type",
                receipts -> receipts.replace("allow", "block"), "head_hash",
                receipts -> receipts + receipts, "has 4 receipts, not 2");
        for (var fault : faults.entrySet()) {
            Path folder = Files.createTempDirectory(scratch, "faulty");
            assertThat(check(anchored(AssayPacks.write(
                            folder, author.key(), fault.getKey().apply(AssayPacks.RECEIPTS)))))
                    .startsWith("fail:")
                    .contains(fault.getValue());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    golden_minimal           | open: Intact and logged, but the signer is unknown
                    claim_pass               | open: Intact and logged, but the signer is unknown
                    claim_insufficient       | open: Intact and logged, but the signer is unknown
                    sample_proof_pack        | open: Intact and logged, but the signer is unknown
                    tampered_receipt_content | “receipt_pack.jsonl” is not what was signed
                    tampered_signature       | is not the manifest’s signature
                    missing_kernel_file      | missing from the pack
                    d12_invariant_break      | pack_root_sha256 is not the digest
                    path_traversal           | could lead out of the pack
                    duplicate_receipt_id     | repeats a receipt_id
                    """)
    void realAssayPacks(String name, String verdict) throws IOException {
        Path packs = Path.of(System.getProperty("project.root"), "../shared/vectors/assay/packs")
                .normalize();
        assumeTrue(Files.isDirectory(packs), "needs Assay's packs in ../shared/vectors");
        Path pack = copy(packs.resolve(name));
        boolean authentic = verdict.startsWith("open:");

        assertThat(check(authentic ? anchored(pack) : pack))
                .startsWith(authentic ? "open:" : "fail:")
                .contains(verdict);
        if (authentic) {
            assertThat(browser.checks())
                    .filteredOn(check -> !check.endsWith(":pass"))
                    .containsExactly("Key:open");
        }
    }
}
