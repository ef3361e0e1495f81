package dev.ledgerwitness.client.internal.verify.pack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestSigstore;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Bundles that other people made: Sigstore's conformance cases, and a pack of Assay's PR Gate. */
class RealBundlesTest extends PackScene {
    private static final Path VECTORS =
            Path.of(System.getProperty("project.root")).resolve("../shared/vectors");
    private static final Path CASES = VECTORS.resolve("sigstore/conformance");
    private static final String CONFORMANCE_SIGNER =
            "https://github.com/sigstore-conformance/extremely-dangerous-public-oidc-beacon"
                    + "/.github/workflows/extremely-dangerous-oidc-beacon.yml@refs/heads/main";
    private static final String GATE_SIGNER =
            "https://github.com/Haserjian/assay/.github/workflows/assay-pr-gate.yml@refs/heads/main";
    private static final Map<String, String> NOT_TAKEN = Map.of("managed-key-happy-path", "plain key");

    @BeforeEach
    void trustThePublicSigstore() {
        assumeTrue(Files.exists(CASES), "needs ../shared/vectors/sigstore");
        cli.env("LEDGER_TRUSTED_ROOT", VECTORS.resolve("sigstore/trusted_root.json"));
    }

    @Test
    void everyBadConformanceCaseIsRefusedAndEveryGoodOneVerifiesOrIsNamed() throws IOException {
        try (Stream<Path> all = Files.list(CASES)) {
            assertThat(all.filter(Files::isDirectory)).hasSize(36).allSatisfy(this::check);
        }
    }

    private void check(Path folder) throws IOException {
        String name = folder.getFileName().toString();
        TestCli.Result result = cli.run(
                "verify --json",
                own(folder, "artifact").orElse(CASES.resolve("a.txt")),
                "--bundle",
                folder.resolve("bundle.sigstore.json"),
                "--trusted-root",
                own(folder, "trusted_root.json").orElse(VECTORS.resolve("sigstore/trusted_root.json")),
                "--certificate-identity",
                text(folder, "identity", CONFORMANCE_SIGNER),
                "--certificate-oidc-issuer",
                text(folder, "issuer", TestSigstore.ISSUER));
        JsonObject verdict = result.json();
        if (name.endsWith("_fail")) {
            // Never for a wrong signer, which would hide that the case's own defect went unnoticed.
            assertThat(verdict.findNonNull("code", Json::asString).orElse("none"))
                    .as(name)
                    .isIn("malformed", "bad_signature", "pack_tampered");
        } else if (NOT_TAKEN.containsKey(name)) {
            assertThat(verdict.string("message")).as(name).contains(NOT_TAKEN.get(name), "not supported");
        } else {
            assertThat(verdict.string("verdict"))
                    .as(name + ": " + verdict.string("message"))
                    .isEqualTo("verified");
        }
    }

    private static Optional<Path> own(Path folder, String name) {
        return Optional.of(folder.resolve(name)).filter(Files::exists);
    }

    private static String text(Path folder, String name, String otherwise) throws IOException {
        return own(folder, name).isPresent()
                ? Files.readString(folder.resolve(name)).strip()
                : otherwise;
    }

    @Test
    void thePrGatePackVerifiesAndNotWithAnotherIdentityOrAnyChangedFile() throws IOException {
        Path source = VECTORS.resolve("assay/pr-gate");
        List<String> files;
        try (Stream<Path> all = Files.walk(source)) {
            files = all.filter(Files::isRegularFile)
                    .map(file -> "gate/" + source.relativize(file))
                    .toList();
        }
        files.forEach(file -> write(file, InputFiles.read(source.resolve(file.substring("gate/".length())), 1 << 20)));
        String named = " --certificate-oidc-issuer " + TestSigstore.ISSUER + " --certificate-identity " + GATE_SIGNER;

        assertThat(verified("gate" + named).string("tier")).isEqualTo("T2");
        assertThat(cli.ok("verify gate/proof-pack" + named).out())
                .contains("the workflow assay-pr-gate.yml of Haserjian/assay, at refs/heads/main, on 9 May 2026");
        rejected("untrusted_signer", "gate" + named + "2");
        assertThat(files).hasSize(9).allSatisfy(file -> {
            String genuine = read(file);
            boolean bundle = file.endsWith(".sigstore.json");
            write(file, bundle ? genuine.replace("\"integratedTime\":\"1", "\"integratedTime\":\"2") : genuine + "\n");
            rejected(bundle ? "bad_signature" : "pack_tampered", "gate" + named);
            write(file, genuine);
        });
    }

    /** Rekor v2 makes no promise, which is all that signs the index of an entry in v1. */
    @ParameterizedTest
    @CsvSource({"735, 735, 736, verified", "7, 735, 736, verified", "255, 255, 256, rejected"})
    void theIndexThatIsShownIsTheOneThatIsProven(String stated, String proven, String size, String verdict) {
        Path folder = CASES.resolve("rekor2-happy-path");
        JsonObject bundle = Json.parse(InputFiles.read(folder.resolve("bundle.sigstore.json"), 1 << 20))
                .asObject();
        bundle.object("verificationMaterial")
                .list("tlogEntries", Json::asObject)
                .get(0)
                .put("logIndex", stated)
                .object("inclusionProof")
                .put("logIndex", proven)
                .put("treeSize", size);
        write("changed.json", bundle.compact());

        JsonObject result = cli.run(
                        "verify --json --any-signer --bundle changed.json --trusted-root",
                        folder.resolve("trusted_root.json"),
                        CASES.resolve("a.txt"))
                .json();

        assertThat(result.string("verdict")).isEqualTo(verdict);
        result.find("sigstore", Json::asObject)
                .ifPresent(entry -> assertThat(entry.natural("index")).isEqualTo(735));
    }
}
