package dev.ledgerwitness.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.LedgerClient;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.internal.verify.token.TestTokens;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.server.testing.Archives;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.SoftHsm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The client as a user whom the system does not list, with no {@code HOME}. Each command has mounts of its own, which
 * end with it: the installation and the work are read-only, and {@code /tmp} is as the test says.
 */
class HardenedContainerIT {
    private static final String ENTER = """
            set -e
            mount --bind "$INSTALLATION" /srv && mount -o remount,bind,ro /srv
            mount --bind "$PWD" /mnt && mount -o remount,bind,ro /mnt
            mount -t tmpfs -o mode=1777 tmpfs /mnt/volume
            mount -t tmpfs -o "mode=1777,$TMP_OPTIONS" tmpfs /tmp
            cd /mnt
            exec setpriv --reuid 54321 --regid 54321 --clear-groups --no-new-privs \\
              env -i PATH="/srv/bin:$PATH" JAVA_HOME="$JAVA_HOME" LEDGER_POLICY=policy sh -c "$COMMAND"
            """;
    private static final String VERIFY = "ledger verify pack --author acme";
    private static final String AT_HOME = "LEDGER_HOME=home ";
    private static final String FROM_THE_JAR =
            "\"$JAVA_HOME/bin/java\" -XX:TieredStopAtLevel=1 -XX:-UsePerfData -cp /srv/lib/ledger.jar:. ";
    private static final String NOTHING_SAVED = "no replica can be saved";

    private static Path client;

    @TempDir
    Path dir;

    private final FakeLog log = new FakeLog(Clock.systemUTC());
    private final TestAuthor acme = log.author(7, "acme");
    private Instant pinned;
    private TestCli owner;
    private Shell shell;

    @BeforeAll
    static void unpack(@TempDir Path shared) throws Exception {
        client = Archives.CLIENT.unpack(shared.resolve("client"));
    }

    @BeforeEach
    void signAPack() throws IOException {
        Files.writeString(dir.resolve("enter"), ENTER);
        Files.createDirectory(dir.resolve("volume"));
        shell = new Shell(dir).env("INSTALLATION", client).env("TMP_OPTIONS", "noexec");
        assumeTrue(
                shell.env("COMMAND", "test -x \"$JAVA_HOME/bin/java\" && ! getent passwd 54321")
                                .run("chmod a+rx . && unshare --mount sh enter")
                                .exit()
                        == 0,
                "mounts cannot be made here, or another user cannot run this Java");

        pinned = log.append(acme.pin("k1")).loggedAt();
        Files.write(dir.resolve("k1.key"), KeyFiles.encodePrivate(TestAuthor.key("k1")));
        Files.writeString(Files.createDirectory(dir.resolve("pack")).resolve("a.txt"), "a");
        owner = new TestCli(dir).env("LEDGER_POLICY", log.writePolicy(dir.resolve("policy")));
        owner.ok("sign pack --key k1.key --anchor");
        owner.ok("sync");
        shell.ok("chmod -R a+rX . \"$INSTALLATION\"");
    }

    @AfterEach
    void stop() {
        log.close();
    }

    private TestCli.Result inside(int exit, String text, String command) {
        TestCli.Result result = shell.env("COMMAND", command).expect(exit, text, "unshare --mount sh enter");
        assertThat(result.text()).doesNotContain("Exception", "\tat ", "    at ", "SQLITE_");
        return result;
    }

    /** The log drops the anchor that the saved replica has seen, and signs another tree of that size. */
    private void fork() {
        log.rollBackTo(1);
        log.appendAnchors(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"noexec", "ro"})
    void itVerifiesAndWarnsThatItRemembersNothing(String temporaryFolder) {
        shell.env("TMP_OPTIONS", temporaryFolder);
        TestCli.Result result = inside(0, "verified", VERIFY + " --json");
        assertThat(result.json().list("warnings", Json::asString))
                .singleElement()
                .asString()
                .contains(NOTHING_SAVED, "LEDGER_HOME");
        assertThat(result.err()).isEmpty();
    }

    @Test
    void soDoesTheSelfContainedArchive() throws Exception {
        shell.env("INSTALLATION", Archives.SELF_CONTAINED.unpack(dir.resolve("linked")))
                .env("TMP_OPTIONS", "ro")
                .ok("chmod -R a+rX linked");
        inside(0, NOTHING_SAVED, "JAVA_HOME=/none " + VERIFY);
    }

    @Test
    void aKeyInATokenIsReachedFromEachArchiveAndFromTheBareJar() throws Exception {
        SoftHsm hsm = new SoftHsm(dir.resolve("hsm"));
        String show = " key show '" + hsm.newKey("ci").replaceFirst("&pin-source=.*", "") + "'";
        Files.writeString(dir.resolve("hsm.conf"), "directories.tokendir = volume/tokens\nlog.level = ERROR\n");
        Path linked = Archives.SELF_CONTAINED.unpack(dir.resolve("linked"));
        shell.ok("chmod -R a+rX .");
        String token = "cp -r hsm/tokens volume && export SOFTHSM2_CONF=hsm.conf && ";

        inside(0, "fingerprint", token + "ledger" + show);
        String bare = FROM_THE_JAR + "dev.ledgerwitness.client.internal.cli.Main" + show;
        inside(2, "nowhere to unpack", token + bare);
        inside(0, "fingerprint", token + "LEDGER_HOME=volume " + bare);
        shell.env("INSTALLATION", linked);
        inside(0, "fingerprint", token + "JAVA_HOME=/none ledger" + show);
    }

    @Test
    void theOtherReadingCommandsWorkAndThoseThatOnlySaveRefuse() {
        inside(0, NOTHING_SAVED, "ledger explain pack --author acme");
        inside(0, NOTHING_SAVED, "ledger registry show --author acme");
        inside(0, NOTHING_SAVED, "ledger search --author acme");
        inside(
                0,
                NOTHING_SAVED,
                "ledger verify-token --author acme --audience " + TestTokens.AUDIENCE + " " + TestTokens.token("k1"));
        inside(2, "the replica cannot be saved", "ledger sync");
    }

    @Test
    void aRevocationIsStillSeen() {
        log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(pinned)));
        inside(1, "key_revoked", VERIFY);
        inside(1, "key_revoked", AT_HOME + VERIFY);
    }

    @Test
    void aReadOnlyReplicaAnswersOfflineAndHoldsTheLogToItsCheckpoint() {
        inside(0, "the saved replica was used, but cannot be updated", AT_HOME + VERIFY + " --offline");
        fork();
        assertThat(inside(1, "log_misbehaved", AT_HOME + "ledger registry show --author acme")
                        .text())
                .contains("two different trees")
                .doesNotContain("--clear-alarm");
        inside(0, NOTHING_SAVED, "ledger registry show --author acme");
    }

    @Test
    void aReadOnlyAlarmBindsWhereverSqliteLeftIt() {
        // While one connection stays open, commits are only in the write-ahead log.
        try (LedgerClient open = LedgerClient.builder(log.policy(), dir.resolve("home/replicas"))
                .offline()
                .build()) {
            assertThat(open.sync()).isEqualTo(2);
            fork();
            owner.fails(1, "log_misbehaved", "sync");
            shell.ok("""
                    set -e
                    chmod -R a+rX home && cp -rp home crashed && cp -rp home copied && cp -rp home without
                    rm copied/replicas/*/replica.db-shm without/replicas/*/replica.db-*
                    """);
            inside(0, "VERIFIED", "LEDGER_HOME=without " + VERIFY + " --offline");
            for (String home : new String[] {"home", "crashed", "copied"}) {
                inside(1, "--clear-alarm", "LEDGER_HOME=" + home + " " + VERIFY + " --offline");
            }
        }
        inside(2, "cannot be saved", AT_HOME + "ledger sync --clear-alarm");
        inside(1, "--clear-alarm", AT_HOME + VERIFY + " --offline");
    }

    @Test
    void aReplicaThatCannotBeReadIsNotTakenForNone() {
        shell.ok("chmod 600 home/replicas/*/replica.db");
        inside(2, "permission denied", AT_HOME + VERIFY);
        shell.ok("chmod 700 home");
        inside(2, "cannot tell what the replica", AT_HOME + VERIFY);
        // Another user's HOME, left in the environment.
        inside(0, NOTHING_SAVED, "HOME=/mnt/home " + VERIFY);
    }

    @Test
    void noPolicyIsTakenFromTheCurrentFolder() {
        shell.ok("mkdir -p '?/.ledger' && cp policy '?/.ledger' && chmod -R a+rX '?'");
        inside(2, "no log is configured", "LEDGER_POLICY= ledger search --author acme");
    }

    @Test
    void theJavaApiVerifiesOrNamesTheRemedy() throws IOException {
        Files.writeString(dir.resolve("Check.java"), """
                import dev.ledgerwitness.client.*;
                import dev.ledgerwitness.proofs.LedgerException;
                import dev.ledgerwitness.proofs.note.Policy;
                import java.nio.file.*;

                public class Check {
                    public static void main(String[] args) throws Exception {
                        Policy policy = Policy.parse(Files.readAllBytes(Path.of("policy")));
                        try (LedgerClient client = LedgerClient.builder(policy, Path.of(args[0])).build()) {
                            Verification result = client.verify(Path.of("pack"), VerifyOptions.create().author("acme"));
                            System.out.println(result.verdict() + " " + result.warnings());
                            System.out.println("scratch: " + System.getProperty("org.sqlite.tmpdir"));
                        } catch (LedgerException e) {
                            System.out.println(e.getMessage());
                        }
                    }
                }
                """);
        shell.ok("\"$JAVA_HOME/bin/javac\" -cp \"$INSTALLATION/lib/ledger.jar\" Check.java && chmod a+r Check.class");
        String check = FROM_THE_JAR + "Check ";
        inside(0, "VERIFIED []\nscratch: null", check + "volume/replicas");
        inside(0, "VERIFIED [" + NOTHING_SAVED, "TMPDIR=/mnt/volume " + check + "replicas");
        inside(0, "nowhere to unpack", check + "replicas");

        shell.env("TMP_OPTIONS", "size=64k");
        inside(
                2,
                "it needs 2 MB",
                FROM_THE_JAR + "dev.ledgerwitness.client.internal.cli.Main verify pack --author acme");
    }
}
