package dev.ledgerwitness.client.internal.pack;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackOnDiskTest extends PackScene {
    @ParameterizedTest
    @ValueSource(strings = {"extra.txt", "_unsigned/notes.txt", "deep/pack_manifest.json"})
    void anUnlistedFileIsTampering(String file) {
        anchored("p", "k1");
        write("p/" + file, "x");
        assertThat(rejected("pack_tampered", "p --author acme")).contains(file, "not in its signed manifest");
        cli.fails(1, "pack_tampered", "anchor p");
    }

    @Test
    void aChangedOrMissingFileIsNamed() throws IOException {
        anchored("p", "k1");
        write("p/data.txt", "other");
        assertThat(rejected("pack_tampered", "p --author acme")).contains("\"data.txt\" is not what was signed");
        write("p/data.txt", "the content of p\r\n");
        assertThat(rejected("pack_tampered", "p --author acme")).contains("only by its line ends");
        Files.delete(dir.resolve("p/data.txt"));
        assertThat(rejected("pack_tampered", "p --author acme")).contains("\"data.txt\" is missing");
    }

    @Test
    void noLinkLeadsOutOfAPack() throws IOException {
        Path pack = sign("p", "k1");
        Path outside = Files.createDirectory(dir.resolve("outside"));
        Files.createSymbolicLink(pack.resolve("_unsigned"), outside);
        cli.fails(1, "pack_tampered", "anchor p");
        assertThat(outside).isEmptyDirectory();
        Files.delete(pack.resolve("_unsigned"));

        Files.createSymbolicLink(
                pack.resolve("data.txt"), Files.move(pack.resolve("data.txt"), outside.resolve("data.txt")));
        assertThat(rejected("pack_tampered", "p --any-signer")).contains("leads out of the pack");
        cli.fails(2, "leads out of the pack", "sign p --key k1.key");
    }

    @Test
    void aSingleFileMayBeRenamed() throws IOException {
        write("tool.bin", "binary");
        cli.ok("sign tool.bin --anchor --key " + keyFile("k1"));
        for (String suffix : List.of("", ".manifest.json", ".tlog-proof")) {
            Files.move(dir.resolve("tool.bin" + suffix), dir.resolve("renamed" + suffix));
        }
        verified("renamed --author acme");
        verified("renamed.manifest.json --author acme");
        write("renamed", "changed");
        rejected("pack_tampered", "renamed --author acme");
    }

    private void putSignedFileAt(String path) throws IOException {
        write("notes.txt", "release notes");
        cli.ok("sign notes.txt --anchor --key " + keyFile("k1"));
        for (String suffix : List.of("", ".manifest.json", ".tlog-proof")) {
            Files.move(
                    dir.resolve("notes.txt" + suffix), dir.resolve(path + suffix), StandardCopyOption.REPLACE_EXISTING);
        }
    }

    @Test
    void anotherPackCannotStandInForAFoldersManifest() throws IOException {
        anchored("p", "k1");
        verified("p/pack_manifest.json --author acme");
        write("p/data.txt", "changed");
        putSignedFileAt("p/pack_manifest.json");
        assertThat(rejected("pack_tampered", "p/pack_manifest.json --author acme"))
                .contains("put in its place");

        Files.delete(dir.resolve("p/pack_manifest.json"));
        Files.move(anchored("q", "k1"), dir.resolve("p/pack_manifest.json"));
        assertThat(rejected("pack_tampered", "p/pack_manifest.json --author acme"))
                .contains("not a regular file");
    }

    @Test
    void anotherPackCannotStandInForAFilesManifest() throws IOException {
        Path tool = write("tool", "changed");
        putSignedFileAt("tool.manifest.json");
        assertThat(rejected("pack_tampered", "tool.manifest.json --author acme"))
                .contains("put in its place");

        Files.delete(tool);
        assertThat(rejected("pack_tampered", "tool.manifest.json --author acme"))
                .contains("under another name");
        Files.move(anchored("q", "k1"), dir.resolve("other.manifest.json"));
        assertThat(rejected("pack_tampered", "other.manifest.json --author acme"))
                .contains("under another name");
    }

    @Test
    void aFileNamedLikeAManifestIsSignedOnlyIfItIsNone() {
        write("app.manifest.json", "{}");
        cli.ok("sign app.manifest.json --anchor --key " + keyFile("k1"));
        verified("app.manifest.json --author acme");
        cli.fails(2, "another pack's manifest", "sign app.manifest.json.manifest.json --key k1.key");
        sign("p", "k1");
        cli.fails(2, "another pack's manifest", "sign p/pack_manifest.json --key k1.key");
    }

    @Test
    void aFileThatThisMachineCannotLookForIsNotMissing() throws IOException {
        write("p/sub/data.txt", "x");
        sign("p", "k1");
        Files.delete(dir.resolve("p/sub/data.txt"));
        Files.delete(dir.resolve("p/sub"));
        write("p/sub", "a file where the folder was");
        assertThat(rejected("pack_tampered", "p --any-signer")).contains("is missing");

        PackFile unnameable = new PackFile("n".repeat(300), Hash.sha256(), 0);
        write(
                "q/pack_manifest.json",
                ManifestBuilder.forFiles("q", clock.instant(), List.of(unnameable))
                        .sign("k1", TestAuthor.key("k1"))
                        .bytes());
        notJudged("unreadable", "q --any-signer");
    }

    @Test
    void onlyAMalformedManifestIsThePacksFault() {
        sign("p", "k1");
        write("p/pack_manifest.json", read("p/pack_manifest.json").replace("files/v1", "files/v9"));
        undecided("upgrade_needed", "p --any-signer");
        write("p/pack_manifest.json", " ".repeat(VerifiedManifest.MAX_BYTES + 1));
        notJudged("too_large", "p --any-signer");
        write("p/pack_manifest.json", "{");
        assertThat(cli.fails(2, "malformed", "verify p --any-signer").out()).contains("REJECTED");
    }

    @Test
    void aManifestProofOrPolicyMayBeSavedAnyWay() {
        anchored("p", "k1");
        for (String file : List.of("p/pack_manifest.json", "p/_unsigned/ledger.tlog-proof", "policy")) {
            String text = read(file);
            String messy = "\r\n" + text.replace("\n", "  \r\n") + "\r\n";
            for (byte[] saved : List.of(
                    ("\uFEFF" + messy).getBytes(UTF_8),
                    ("\uFEFF" + messy).getBytes(UTF_16LE),
                    text.getBytes(UTF_16BE))) {
                write(file, saved);
                verified("p --author acme");
            }
        }
    }

    @Test
    void aRefusedAnchorLeavesThePackAsItWas() {
        anchored("p", "k1");
        String manifest = read("p/pack_manifest.json");
        log.append(acme.revoke("k1"));
        cli.fails(1, "key_revoked", "sign p --key k1.key --anchor");
        assertThat(read("p/pack_manifest.json")).isEqualTo(manifest);
        verified("p --author acme");
    }

    @Test
    void resigningKeepsThePackAndDropsTheOldProof() {
        anchored("p", "k1", "--author", "7", "--version", "1");
        Hash root = anchorOf("p").packRoot();
        log.append(acme.rotate("k2"));
        log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)));
        rejected("key_revoked", "p --author acme");

        cli.ok("resign p --key " + keyFile("k2"));
        assertThat(anchorOf("p").packRoot()).isEqualTo(root);
        rejected("not_anchored", "p --author acme");
        cli.ok("resign p --key k2.key --version 2 --anchor");
        verified("p --author acme --version 2");

        write("p/data.txt", "changed");
        cli.fails(1, "pack_tampered", "resign p --key k2.key");
    }

    @Test
    void whatCannotBeSignedOrReadIsNamed() throws IOException {
        Files.createDirectory(dir.resolve("empty"));
        cli.fails(2, "no files to sign", "sign empty --key " + keyFile("k1"));
        cli.fails(2, "no such file", "verify nowhere --any-signer");
        cli.fails(2, "is not signed", "verify empty --any-signer");
        write("p/pack_manifest.json", "{\"a\": 1,");
        cli.fails(2, "malformed", "verify p --any-signer");
        cli.fails(2, "is in the way", "sign p --key k1.key");
        cli.fails(2, "--version needs --author", "sign p --key k1.key --version 1");
        write("tool", "x");
        write("tool.sigstore.json", "{}");
        cli.fails(2, "Sigstore", "verify tool --any-signer");
    }

    @Test
    void otherPeoplesTextCannotSteerTheTerminal() {
        anchored("p", "k1", "--id", "a\u202Eb", "--identity", "org=\u001B[2J\nVERIFIED");
        String out = cli.run("verify p --author other").text();
        assertThat(out).doesNotContain("\u001B", "\u202E", "\nVERIFIED").contains("\\u001b[2J", "a\\u202eb");
    }

    @Test
    void resigningTellsOfAPackThatAStrangerChangedAndSigned() {
        sign("p", "k1");
        Hash ours = anchorOf("p").signerKey();
        cli.ok("key import k1.key");
        assertThat(cli.ok("resign p --key k1").err()).isEmpty();

        write("p/data.txt", "changed");
        cli.ok("sign p --signer-id k1 --key " + keyFile("stranger"));
        Hash stranger = anchorOf("p").signerKey();

        cli.fails(1, "untrusted_signer", "resign p --key k1 --anchor --fingerprint " + ours);
        assertThat(anchorOf("p").signerKey()).isEqualTo(stranger);
        assertThat(cli.ok("resign p --key k1").err()).contains(stranger + ", which is not in your store");
        cli.ok("resign p --key k1 --fingerprint " + ours);
    }

    @Test
    void aPackThatHoldsAPrivateKeyIsWarnedOf() {
        write("p/ci.key", read(keyFile("k1")));
        assertThat(cli.ok("sign p --key p/ci.key").err()).contains("holds your private key", "ci.key");
        assertThat(cli.ok("sign p --key k1.key").err()).isEmpty();
        cli.ok("key generate --id stored");
        assertThat(cli.ok("sign home --key k1.key").err()).contains("holds your private key", "stored.key");
    }

    @Test
    void aFileInsideAPackPointsToItsFolder() {
        Path pack = sign("p", "k1");
        cli.fails(2, "it lies in the pack " + pack, "verify p/data.txt --any-signer");
        assertThat(cli.ok("sign p/data.txt --key k1.key").err()).contains("sign that folder again");
    }

    @Test
    void aSignedFileWithAManifestsNameIsVerifiedByItsOwnManifest() {
        write("app.manifest.json", "{}");
        cli.ok("sign app.manifest.json --anchor --key " + keyFile("k1"));
        write("app", "an unsigned neighbour");

        assertThat(rejected("pack_tampered", "app.manifest.json --author acme"))
                .contains("give \"app.manifest.json.manifest.json\"");
        verified("app.manifest.json.manifest.json --author acme");
    }
}
