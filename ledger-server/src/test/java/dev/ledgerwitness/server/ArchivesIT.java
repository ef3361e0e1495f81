package dev.ledgerwitness.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.server.testing.Archives;
import dev.ledgerwitness.server.testing.ManualLinks;
import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.Tour;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Unpacks the archives outside the checkout, and runs their commands with nothing but a JRE: this one, or {@code -Darchive.java=DIR}. */
class ArchivesIT {

    private static final Map<String, String> JAVA =
            Map.of("JAVA_HOME", System.getProperty("archive.java", System.getProperty("java.home")));

    @TempDir
    Path folder;

    private String run(Object... words) throws IOException, InterruptedException {
        ProcessBuilder builder =
                new ProcessBuilder(Stream.of(words).map(Object::toString).toList());
        builder.environment().putAll(JAVA);
        Process process = builder.redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }

    private Path unpack(Archives archive) throws IOException, InterruptedException {
        return archive.unpack(folder.resolve("un packed"));
    }

    @Test
    void theFullArchiveRunsTheTourWithItsExampleConfig() throws Exception {
        Path root = unpack(Archives.FULL);
        List<String> launcher = List.of(root.resolve("bin/ledger-server").toString());
        String config = root.resolve("config/ledger-server.yaml").toString();
        try (ServerProcess server = ServerProcess.launch(launcher, folder.resolve("data"), JAVA, "--config", config)
                .awaitReady()) {
            Shell shell = new Shell(folder, root.resolve("bin")).env("JAVA_HOME", JAVA.get("JAVA_HOME"));
            Tour.run(shell, server);
            assertThat(server.output()).doesNotContain("WARN");
            theClassArchiveIsUsedAndNeverNeeded(shell.env("LEDGER_HOME", "tour/home"));
        }
    }

    private static void theClassArchiveIsUsedAndNeverNeeded(Shell shell) {
        String verify = "bin/ledger verify tour/v1 --author acme --json";
        // A class that the JDK's own archive lacks. Java 17 leaves out ours, since the jar's path has a space.
        shell.ok("LEDGER_JAVA_OPTS=-Xlog:class+load:file=loaded " + verify
                + " && grep 'java.sql.Connection source: shared objects file' loaded");
        shell.ok("""
                set -e
                cd 'un packed'/lib/ledger.cache/*
                rm -f archive
                echo damaged > archive
                """);
        TestCli.Result result = shell.ok(verify);
        assertThat(result.json().string("verdict")).isEqualTo("verified");
        assertThat(result.err()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void noLinkInTheManualIsBroken(Archives archive) throws Exception {
        assertThat(ManualLinks.broken(unpack(archive))).isEmpty();
    }

    @Test
    void theClientArchiveHasNoServerInIt() throws Exception {
        Path root = unpack(Archives.CLIENT);
        assertThat(run(root.resolve("bin/ledger"), "--version")).contains(System.getProperty("project.version"));
        assertThat(root.resolve("lib").toFile().list()).containsExactlyInAnyOrder("ledger.jar", "native");
        assertThat(run(root.resolve("bin/ledger-attest-tpm2"), "--help")).contains("LEDGER_TPM_KEY");
        assertThat(root.resolve("bin/ledger.cmd")).content().startsWith("@echo off\r\n");
        try (ZipFile jar = new ZipFile(root.resolve("lib/ledger.jar").toFile())) {
            assertThat(jar.stream().map(ZipEntry::getName))
                    .noneMatch(name -> name.contains("rocksdb") || name.contains("vertx"));
        }
    }
}
