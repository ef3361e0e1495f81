package dev.ledgerwitness.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestSigstore;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.testing.Archives;
import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.Tour;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive that brings its own runtime, on a {@code PATH} that has no Java. */
class SelfContainedIT {
    private static Path root;

    @TempDir
    Path dir;

    private Shell shell;

    @BeforeAll
    static void unpack(@TempDir Path shared) throws Exception {
        root = Archives.SELF_CONTAINED.unpack(shared.resolve("un packed"));
    }

    @BeforeEach
    void takeJavaAway() {
        shell = new Shell(dir, root.resolve("bin"));
        shell.ok("""
                mkdir tools
                for tool in cat curl dirname grep gzip locale mkdir readlink sha256sum tar uname; do
                  if found=$(command -v $tool); then ln -s "$found" tools; fi
                done
                """);
        shell.env("PATH", dir.resolve("tools")).env("JAVA_HOME", dir.resolve("no-java"));
        assertThat(shell.run("command -v java").exit()).isNotZero();
    }

    @Test
    void itRunsTheTourAndItsFirstVerifyReadsParsedClasses() throws IOException {
        try (ServerProcess server = ServerProcess.start(dir.resolve("data"))) {
            Tour.run(shell, server);
            TestCli.Result result = shell.env("LEDGER_HOME", "tour/home")
                    .ok("LEDGER_JAVA_OPTS=-Xlog:class+load:file=loaded bin/ledger verify tour/v1 --author acme");
            assertThat(result.err()).isEmpty();
            assertThat(Files.readAllLines(dir.resolve("loaded")))
                    .filteredOn(
                            line -> line.matches(".*\\.(PackVerifier|NativeDB|CommandLine.ITypeConverter) source.*"))
                    .hasSize(3)
                    .allMatch(line -> line.endsWith("shared objects file"));
            assertThat(Files.readAllLines(dir.resolve("loaded")))
                    .noneMatch(line -> line.matches(".* (dev\\.sigstore|com\\.google|com\\.fasterxml.*\\.cbor)\\..*"));
        }
    }

    @Test
    void itVerifiesASigstoreBundle() throws IOException {
        TestSigstore sigstore = new TestSigstore();
        TestSigstore.Login signer = TestSigstore.Login.workflow("acme/app", "refs/tags/v2");
        sigstore.writeTrustedRoot(dir.resolve("root.json"));
        byte[] content = Files.readAllBytes(Files.writeString(dir.resolve("app"), "a program"));
        TestSigstore.Signer job = sigstore.logIn(signer, Instant.now());
        for (JsonObject bundle : List.of(job.sign(content), job.attest(content, "app"))) {
            Files.write(dir.resolve("app.sigstore.json"), TestSigstore.bytes(bundle));
            assertThat(shell.ok("bin/ledger verify app --trusted-root root.json" + signer.asOptions())
                            .err())
                    .isEmpty();
        }
    }

    @Test
    void theGuideInstallsItAndRefusesAnotherDownload() throws IOException {
        assumeTrue(shell.run("command -v curl && command -v sha256sum").exit() == 0, "it needs curl and sha256sum");
        Path archive = Archives.SELF_CONTAINED.file();
        shell.env("HOME", dir).env("ARCHIVE", archive).env("LEDGER_ARCHIVE_URL", archive.toUri());
        String steps = Shell.codeBlock("docs/installing.md", "sh install");

        shell.env("LEDGER_ARCHIVE_SHA256", "0".repeat(64)).expect(1, "FAILED", steps);
        assertThat(dir.resolve(".local")).doesNotExist();

        String digest = shell.ok("sha256sum < \"$ARCHIVE\"").out().substring(0, 64);
        shell.env("LEDGER_ARCHIVE_SHA256", digest).expect(0, "ledger " + Archives.VERSION + "\n", steps);
    }

    /** The build itself runs this runtime over TLS with an EC certificate, and fails if that does. */
    @Test
    void theRuntimeHasEveryModuleThatTheClientUses() throws IOException {
        StringWriter found = new StringWriter();
        int exit = ToolProvider.findFirst("jdeps")
                .orElseThrow()
                .run(
                        new PrintWriter(found),
                        new PrintWriter(found),
                        "--ignore-missing-deps",
                        "--print-module-deps",
                        "-include",
                        "(dev\\.ledgerwitness|org\\.sqlite)\\..*",
                        Shell.ROOT.resolve("ledger-client/target/ledger.jar").toString());
        assertThat(exit).as(found.toString()).isZero();
        List<String> used = List.of(found.toString().strip().split(","));
        assertThat(used).contains("java.sql");
        assertThat(Files.readString(root.resolve("runtime/release")).split("[\"\\s]"))
                .containsAll(used);
    }

    @Test
    void itHoldsOnlyThisPlatformsLibrary() {
        assertThat(root.resolve("runtime/sqlite").toFile().list()).hasSize(1);
        assertThat(root.resolve("lib")).doesNotExist();
        String resources = shell.env("JDK", System.getProperty("java.home"))
                .env("MODULES", root.resolve("runtime/lib/modules"))
                .ok("\"$JDK/bin/jimage\" list \"$MODULES\" | grep org/sqlite/")
                .out();
        assertThat(resources).contains("org/sqlite/JDBC.class").doesNotContain("org/sqlite/native");
    }
}
