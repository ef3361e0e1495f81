package dev.ledgerwitness.server.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.server.testing.ObjectStore;
import dev.ledgerwitness.server.testing.Relay;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** The server under the conditions that the unit and the Compose file in {@code config/} give it. */
class DeploymentTest {
    @TempDir
    Path folder;

    private Path data;
    private Path temporary;
    private Shell shell;

    @BeforeEach
    void makeALog() throws IOException {
        data = folder.resolve("data");
        temporary = Files.createDirectory(folder.resolve("tmp"));
        shell = new Shell(folder).env("HOME", folder.resolve("user")).env("TMPDIR", temporary);
        new ServerCli(folder).ok("init");
    }

    private static String line(List<String> words) {
        return words.stream().map(Console::shellWord).collect(Collectors.joining(" "));
    }

    /** The server's command, in a mount namespace of its own where each of the folders has this option. */
    private List<String> serverWith(Map<Path, String> mounts) {
        String script = mounts.entrySet().stream()
                .map(mount -> "mount --bind %1$s %1$s && mount -o remount,bind,%2$s %1$s && "
                        .formatted(Console.shellWord(mount.getKey()), mount.getValue()))
                .collect(Collectors.joining());
        List<String> command = new ArrayList<>(List.of("unshare", "-Urm", "sh", "-c", script + "exec \"$@\"", "sh"));
        assumeTrue(shell.run(line(command) + " true").exit() == 0, "there are no mount namespaces here");
        command.addAll(ServerProcess.java("-Djava.io.tmpdir=" + temporary, "-Duser.home=" + folder.resolve("user")));
        return command;
    }

    @ParameterizedTest
    @ValueSource(strings = {"noexec", "ro"})
    void aRunningLogIsCheckedAndBackedUpWhateverTheTemporaryFolderForbids(String option) {
        List<String> server = serverWith(Map.of(temporary, option));
        try (ServerProcess running =
                ServerProcess.launch(server, data, Map.of()).awaitReady()) {
            TestAuthor.pinned(running, 1);

            shell.expect(0, "1 entry", line(server) + " fsck");
            shell.expect(0, "1 entry, 1 new", line(server) + " backup copy");

            assertThat(data).isDirectoryNotContaining("glob:**/.ledger-*");
            TestAuthor.pinned(running, 2);
        }
    }

    @Test
    void withNowhereForProgramsTheRemedyIsNamedAndAHomeIsEnough() throws IOException {
        String server = line(serverWith(Map.of(temporary, "noexec", data, "noexec")));
        shell.expect(2, "mounted noexec. Name a folder that may hold programs", server + " fsck");

        Path home = Files.createDirectory(folder.resolve("user"));
        shell.expect(0, "0 entries", server + " fsck");
        shell.expect(0, "[key_revoked]", server + " demo --exit");
        assertThat(home).isEmptyDirectory();
    }

    private static String unit(String prefix) throws IOException {
        return Files.readAllLines(Shell.ROOT.resolve("config/ledger-server.service")).stream()
                .filter(line -> line.startsWith(prefix))
                .map(line -> line.substring(prefix.length()))
                .findFirst()
                .orElse("");
    }

    private static List<Integer> codesThatStayDown() throws IOException {
        return Stream.of(unit("RestartPreventExitStatus=").split(" "))
                .map(Integer::valueOf)
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"db/LEDGER_FORMAT, upgrade_needed", "keys/guard, store_damaged", "../server.yaml, malformed"})
    void underTheUnitARefusedStartStaysDown(String file, String code) throws IOException {
        Files.writeString(folder.resolve("server.yaml"), "");
        Files.writeString(data.resolve(file), "999\n");

        TestCli.Result start = new ServerCli(folder).run("serve --config server.yaml --listen 127.0.0.1:0");

        assertThat(start.err()).contains("[" + code + "]");
        assertThat(start.exit()).isIn(codesThatStayDown());
    }

    @Test
    void underTheUnitANodeOutlastsAnOutageOfItsBucketButNotAMistake() throws IOException {
        try (ObjectStore store = ObjectStore.minio(folder.resolve("store"));
                TestCluster cluster = new TestCluster(store, Files.createDirectory(folder.resolve("cluster")))) {
            cluster.set("cluster.node_url=" + cluster.wayTo("data").url(), "listen=127.0.0.1:0")
                    .init();
            ServerCli cutOff =
                    cluster.cli("cluster.endpoint=" + cluster.own(new Relay()).url());
            for (String command : List.of("serve", "serve --wait-if-refused")) {
                assertThat(cutOff.fails(75, command)).contains("[log_unreachable]");
            }
            assertThat(codesThatStayDown()).doesNotContain(75).contains(2);
            // By default systemd gives up after five starts within ten seconds.
            assertThat(5 * Integer.parseInt(unit("RestartSec="))).isGreaterThan(10);

            Path secret = Files.writeString(folder.resolve("other.secret"), "x".repeat(32));
            Map.of(
                            "cluster.bucket=s3://missing/log",
                            "the bucket does not exist",
                            "origin=other.example",
                            "holds the log",
                            "cluster.secret_file=" + secret,
                            "the secret is not that of the log",
                            "keys.log=" + cluster.newKey("wrong.key"),
                            "is not the one that the cluster signs with")
                    .forEach((mistake, cause) -> assertThat(cluster.cli(mistake).fails(2, "serve --data new"))
                            .contains(cause));
            // The store puts this property back when it closes.
            System.setProperty("aws.secretAccessKey", "not-the-secret");
            assertThat(cluster.cli().fails(2, "serve")).contains("the credentials are wrong");
        }
    }

    /** Runs out of memory. */
    public static final class Glutton {
        public static void main(String[] args) {
            System.out.println(new long[1 << 30].length);
        }
    }

    @Test
    void underTheUnitAJvmThatRanOutOfMemoryIsRestarted() throws IOException {
        List<String> java = ServerProcess.java();
        java.set(java.size() - 1, Glutton.class.getName());

        TestCli.Result end = shell.env("JDK_JAVA_OPTIONS", unit("Environment=JDK_JAVA_OPTIONS="))
                .run("ulimit -c " + unit("LimitCORE=") + "; " + line(java));

        assertThat(end.text()).contains("OutOfMemoryError");
        assertThat(end.exit()).isNotZero().isNotIn(codesThatStayDown());
    }

    private static Map<?, ?> composeService() throws IOException {
        Map<?, ?> file = (Map<?, ?>) new Load(LoadSettings.builder().build())
                .loadFromString(Files.readString(Shell.ROOT.resolve("config/compose.yaml")));
        return (Map<?, ?>) ((Map<?, ?>) file.get("services")).get("ledger");
    }

    @Test
    void underComposeARefusedStartWaitsAndHoldsNoLock() throws IOException {
        Path format = data.resolve("db/LEDGER_FORMAT");
        String ours = Files.readString(format);
        Files.writeString(format, "999\n");
        String[] flags = ((List<?>) composeService().get("command"))
                .stream().skip(1).map(String::valueOf).toArray(String[]::new);

        try (ServerProcess refused = ServerProcess.launch(ServerProcess.java(), data, Map.of(), flags)) {
            ServerHandle.await("the refusal", () -> refused.output().contains("Mend the cause") || !refused.isAlive());
            assertThat(refused.output()).contains("has format 999", "[upgrade_needed]");

            Files.writeString(format, ours);
            new ServerCli(folder).ok("restore --from data");

            refused.terminate();
            assertThat(refused.awaitExit()).as("it ran until SIGTERM").isEqualTo(143);
        }
    }

    @Test
    void composeDemandsAnOriginAndMountsAFolderForBackupsThatTheImagesUserOwns() throws IOException {
        Map<?, ?> service = composeService();

        assertThat(((Map<?, ?>) service.get("environment")).get("LEDGER_SERVER_ORIGIN"))
                .asString()
                .startsWith("${LEDGER_ORIGIN:?");
        assertThat((List<?>) service.get("volumes"))
                .map(volume -> volume.toString().replaceAll(".*:", ""))
                .contains("/var/backups/ledger")
                .allSatisfy(path -> assertThat(Shell.ROOT.resolve("Dockerfile"))
                        .content()
                        .containsPattern("install -d -o 10001 .* " + path));
    }
}
