package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.keyfiles.KeyReferences;
import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.SoftHsm;
import dev.ledgerwitness.server.testing.TestDevice;
import dev.ledgerwitness.server.testing.Tour;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The README's tour with every key in a device: the log's, its witness's, the master key and both signing keys. */
class DeviceTourIT {
    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource
    void theTourPassesAndLeavesNoPrivateKeyOnDisk(TestDevice.Kind kind) throws IOException {
        try (TestDevice device = kind.start(dir)) {
            Path work = Files.createDirectory(dir.resolve("work"));
            Shell shell = device.reachableFrom(new Shell(work));
            Files.writeString(
                    work.resolve("log.yaml"),
                    "keys:\n  log:\n    - %s\n  witness:\n    - %s\n"
                            .formatted(device.newKey("log"), device.newKey("witness")));
            shell.ok("bin/ledger-server init --config log.yaml --data data");
            shell.ok("LEDGER_HOME=tour/home bin/ledger key import --id 1-master '" + device.newKey("master") + "'");

            List<String> launcher = List.of(work.resolve("bin/ledger-server").toString());
            try (ServerProcess server = ServerProcess.launch(
                            launcher,
                            work.resolve("data"),
                            device.environment(),
                            "--config",
                            work.resolve("log.yaml").toString())
                    .awaitReady()) {
                Tour.run(
                        shell,
                        server.url(),
                        line -> line.contains("key generate")
                                ? line.replace(
                                        "generate",
                                        "import '" + device.newKey(line.substring(line.lastIndexOf(' ') + 1)) + "'")
                                : line);
                assertThat(server.size()).isEqualTo(6);
                assertThat(server.output()).doesNotContain(SoftHsm.PIN, "WARN", "ERROR");
            }

            assertThat(work.resolve("data/keys").toFile().list()).containsExactlyInAnyOrder("guard", "public");
            assertThat(shell.ok("cat tour/home/keys/*.key").out().lines())
                    .hasSize(3)
                    .allMatch(KeyReferences::isReference);
            shell.expect(1, "", "grep -r -e 'PRIVATE KEY' -e " + SoftHsm.PIN + " data tour");
        }
    }
}
