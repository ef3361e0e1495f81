package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real Assay packs, where a copy of them lies beside the checkout. */
class AssayPacksTest {
    private static final Path PACKS = Shell.ROOT.resolveSibling("shared/vectors/assay/packs");

    @TempDir
    Path dir;

    private TestServer server;
    private TestCli cli;

    @BeforeEach
    void start() {
        assumeTrue(Files.isDirectory(PACKS), "the Assay packs are not in ../shared/vectors");
        server = TestServer.start(dir.resolve("data"));
        cli = new TestCli(dir);
        cli.ok("init --log " + server.url() + " --token-file", server.tokenFile());
    }

    @AfterEach
    void stop() {
        if (server != null) {
            server.close();
        }
    }

    /** Copies a pack to {@code pack}, and returns its signer's fingerprint. */
    private String copy(String name) throws IOException {
        try (Stream<Path> files = Files.walk(PACKS.resolve(name))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                DurableFiles.replace(
                        dir.resolve("pack").resolve(PACKS.resolve(name).relativize(file)), Files.readAllBytes(file));
            }
        }
        return Json.parse(Files.readAllBytes(dir.resolve("pack/pack_manifest.json")))
                .asObject()
                .string("signer_pubkey_sha256");
    }

    @ParameterizedTest
    @CsvSource({"golden_minimal, 1", "claim_pass, 0", "claim_insufficient, 1", "sample_proof_pack, 0"})
    void anAuthenticPackAnchorsVerifiesAndCanBeSignedAgain(String name, int exitIfClaimsMustPass) throws IOException {
        String signer = copy(name);
        cli.ok("anchor pack");
        cli.ok("verify pack --require-tier T2 --fingerprint " + signer);
        assertThat(cli.run("verify pack --any-signer --require-claim-pass").exit())
                .isEqualTo(exitIfClaimsMustPass);

        cli.ok("key generate --id stranger");
        cli.fails(2, "use ledger resign", "sign pack --key stranger");
        cli.fails(2, "allows no new member", "resign pack --key stranger --identity org=x");
        cli.ok("resign pack --key stranger --anchor");
        cli.ok("verify pack --any-signer");
        cli.fails(1, "untrusted_signer", "verify pack --fingerprint " + signer);
    }

    @ParameterizedTest
    @ValueSource(strings = {"golden_minimal", "claim_pass", "claim_insufficient", "sample_proof_pack"})
    void plainCurlAnchorsIt(String name) throws IOException {
        String signer = copy(name);
        Shell shell = new Shell(dir).env("TOKEN", server.token());
        assumeTrue(shell.run("command -v curl").exit() == 0, "curl is not installed");
        shell.ok(
                "mkdir -p pack/_unsigned && curl -sS --fail --noproxy '*' -H \"Authorization: Bearer $TOKEN\" -H 'Accept: text/plain'"
                        + " --data-binary @pack/pack_manifest.json -o pack/_unsigned/ledger.tlog-proof " + server.url()
                        + "/v1/anchors");
        assertThat(cli.ok("verify pack --fingerprint " + signer).out()).contains("by its proof file");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "tampered_receipt_content | pack_tampered | receipt_pack.jsonl\" is not what was signed",
                "tampered_signature | bad_signature | pack_signature.sig is not the manifest's signature",
                "missing_kernel_file | pack_tampered | verify_report.json\" is missing",
                "d12_invariant_break | pack_tampered | pack_root_sha256 is not the digest",
                "path_traversal | pack_tampered | could lead out of the pack",
                "duplicate_receipt_id | pack_tampered | repeats the receipt_id"
            })
    void aDamagedPackIsRejectedForItsOwnReason(String name, String code, String reason) throws IOException {
        copy(name);
        assertThat(cli.fails(1, code, "verify pack --any-signer --allow-unanchored")
                        .out())
                .contains(reason);
        assertThat(cli.fails(1, code, "anchor pack").err()).contains(reason);
        assertThat(server.size()).isZero();
    }
}
