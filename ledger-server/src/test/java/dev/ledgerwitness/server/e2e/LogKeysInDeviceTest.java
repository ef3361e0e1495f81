package dev.ledgerwitness.server.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.keyfiles.KeyReferences;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.SoftHsm;
import dev.ledgerwitness.server.testing.SshAgent;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestDevice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A real server whose keys are in a device that fails. */
class LogKeysInDeviceTest {
    @TempDir
    Path dir;

    private final Map<String, String> environment = new HashMap<>();
    private final Deque<AutoCloseable> running = new ArrayDeque<>();
    private Shell shell;
    private ServerProcess server;
    private TestAuthor author;

    @AfterEach
    void stop() throws Exception {
        for (AutoCloseable part : running) {
            part.close();
        }
    }

    private <T extends TestDevice> T use(T device) throws IOException {
        running.push(device);
        environment.putAll(device.environment());
        shell = device.reachableFrom(Shell.onClassPath(dir));
        return device;
    }

    private void init(String logKey, String witnessKey) {
        environment.putAll(Map.of("LEDGER_SERVER_KEYS_LOG", logKey, "LEDGER_SERVER_KEYS_WITNESS", witnessKey));
        environment.forEach(shell::env);
        shell.ok("bin/ledger-server init");
    }

    private SoftHsm initInFaultyToken() throws IOException {
        SoftHsm hsm = use(new SoftHsm(dir.resolve("hsm")));
        init(hsm.faulty(hsm.newKey("log")), hsm.faulty(hsm.newKey("witness")));
        return hsm;
    }

    private ServerProcess launch() {
        server = ServerProcess.launch(ServerProcess.java(), dir.resolve("data"), environment);
        running.push(server::kill);
        return server;
    }

    private void serve() {
        launch().awaitReady();
        author = TestAuthor.pinned(server, 1);
    }

    private Answered anchor(String pack) {
        return server.postAsOperator("/v1/anchors", author.manifest(pack));
    }

    private void awaitOutput(String text) {
        ServerHandle.await(text, () -> server.output().contains(text));
    }

    private void awaitReady() {
        ServerHandle.await("the log to be ready", () -> server.get("/readyz").status() == 200);
    }

    private void assertPaused(String pack) {
        long size = server.size();
        anchor(pack).expectProblem(503, "not_ready", "cannot sign");
        server.get("/readyz").expect(503);
        server.get("/healthz").expect(200);
        assertThat(server.size()).isEqualTo(size);
    }

    /** The entry that met the fault was committed, so it is published without being sent again. */
    private void assertRecoversWith(long size) {
        awaitReady();
        ServerHandle.await("the entry to be published", () -> server.size() == size);
        anchor("after " + size).expect(201);
        assertThat(server.size()).isEqualTo(size + 1);
        assertThat(server.output()).doesNotContain(SoftHsm.PIN, "Stopped taking entries");
    }

    @ParameterizedTest
    @EnumSource
    void aDeviceThatGoesAwayPausesTheLogAndHoldsUpAStart(TestDevice.Kind kind) throws IOException {
        TestDevice device = use(kind.start(dir));
        init(device.newKey("log"), device.newKey("witness"));
        serve();

        device.takeAway();
        assertPaused("a");
        device.bringBack();
        assertRecoversWith(2);

        device.takeAway();
        assertPaused("b");
        server.kill();
        shell.ok("bin/ledger-server fsck && bin/ledger-server backup copy");
        launch();
        awaitOutput("Waiting for a key before starting");
        device.bringBack();
        server.awaitReady();
        assertRecoversWith(4);
    }

    @Test
    void anAgentThatHangsPausesTheLog() throws IOException {
        SshAgent agent = use(new SshAgent(dir.resolve("agent")));
        init(agent.newKey("log"), agent.newKey("witness"));
        environment.put("LEDGER_SERVER_KEYS_TIMEOUT", "2s");
        serve();

        agent.signal("STOP");
        assertPaused("a");
        awaitOutput("did not answer within 2s");
        agent.signal("CONT");
        assertRecoversWith(2);
    }

    @Test
    void aTokenThatDropsItsSessionsIsRemovedOrNeverAnswersIsConnectedAfresh() throws IOException {
        SoftHsm hsm = initInFaultyToken();
        environment.put("LEDGER_SERVER_KEYS_TIMEOUT", "3s");
        serve();
        long logins = hsm.logins();

        hsm.fault("drop-sessions");
        anchor("a").expect(201);
        assertThat(hsm.logins()).isEqualTo(logins + 1);

        Path removed = hsm.fault("removed");
        assertPaused("b");
        awaitOutput("CKR_DEVICE_REMOVED");
        Files.delete(removed);
        assertRecoversWith(3);
        assertThat(hsm.logins()).isEqualTo(logins + 2);

        // The call that hangs stays inside the module for good.
        Path hang = hsm.fault("hang");
        assertPaused("c");
        Files.delete(hang);
        assertRecoversWith(5);
        server.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aWrongPinIsSentOnceAndACorrectedFileEndsThePause(boolean tokenIsVague) throws IOException {
        SoftHsm hsm = initInFaultyToken();
        serve();
        long logins = hsm.logins();
        if (tokenIsVague) {
            hsm.fault("vague");
        }
        Files.writeString(hsm.pinFile(), "wrong-1234");
        hsm.fault("drop-sessions");
        assertPaused("a");

        // Each change of the cause is logged, which shows that the server has come back to the same PIN.
        Files.writeString(hsm.pinFile(), "");
        awaitOutput("must hold one line");
        Files.move(Files.writeString(dir.resolve("pin"), "wrong-1234"), hsm.pinFile(), StandardCopyOption.ATOMIC_MOVE);
        ServerHandle.await("a second refusal", () -> server.output().split("refused the PIN", -1).length > 2);
        assertThat(hsm.logins()).isEqualTo(logins + 1);

        Files.move(
                Files.writeString(dir.resolve("pin"), SoftHsm.PIN + "\r\n"),
                hsm.pinFile(),
                StandardCopyOption.ATOMIC_MOVE);
        awaitReady();
        assertThat(hsm.logins()).isEqualTo(logins + 2);
        assertThat(server.output()).doesNotContain("wrong-1234", SoftHsm.PIN);
    }

    @Test
    void aPinThatWasChangedInAVagueTokenIsGivenUpBeforeTheTokenLocks() throws IOException {
        SoftHsm hsm = initInFaultyToken();
        serve();
        long logins = hsm.logins();

        hsm.fault("vague");
        hsm.fault("other-pin");
        hsm.fault("drop-sessions");
        assertPaused("a");
        ServerHandle.await("a refusal", () -> server.output().contains("refused the PIN") || hsm.logins() > logins + 2);
        assertThat(hsm.logins()).isEqualTo(logins + 2);
    }

    /** If the server exited, its supervisor would either give up or have the wrong PIN sent at each start. */
    @Test
    void aStartWithARoundToSignWaitsForTheRightPin() throws IOException {
        SoftHsm hsm = initInFaultyToken();
        serve();
        Path removed = hsm.fault("removed");
        assertPaused("a");
        server.kill();
        Files.delete(removed);
        long logins = hsm.logins();

        Files.writeString(hsm.pinFile(), "wrong-1234");
        launch();
        awaitOutput("refused the PIN");
        assertThat(server.output())
                .contains("Waiting for a key before starting")
                .doesNotContain("wrong-1234");
        Files.move(Files.writeString(dir.resolve("pin"), SoftHsm.PIN), hsm.pinFile(), StandardCopyOption.ATOMIC_MOVE);
        server.awaitReady();
        assertRecoversWith(2);
        assertThat(hsm.logins()).isEqualTo(logins + 2);
    }

    @Test
    void aKeyWhoseSignatureWasWrongIsLookedUpAgain() throws IOException {
        SoftHsm hsm = initInFaultyToken();
        serve();

        hsm.fault("renumbered");
        anchor("a").expectProblem(503, "not_ready", "cannot sign");
        awaitOutput("does not verify");
        assertRecoversWith(2);
    }

    @Test
    void aServerNeedsOneSessionForEachKey() throws IOException {
        initInFaultyToken().fault("two-sessions");
        serve();
        anchor("a").expect(201);
    }

    @ParameterizedTest
    @EnumSource
    void aLogMovesItsKeysIntoADeviceAndIsRestoredWithThem(TestDevice.Kind kind) throws IOException {
        TestDevice device = use(kind.start(dir));
        shell.env("LOG", device.newKey("log")).env("WITNESS", device.newKey("witness"));
        new ServerCli(dir).ok("init");
        shell.expect(
                2, "must be a new key", "bin/ledger-server keys replace --log-key \"$LOG\" --witness-key \"$LOG\"");
        assertThat(dir.resolve("data/keys/log.next.key")).doesNotExist();
        assertThat(shell.ok("bin/ledger-server keys replace --log-key \"$LOG\" --witness-key \"$WITNESS\"")
                        .out())
                .contains("Back up the new keys by their device's own means");
        serve();
        server.close();
        shell.ok("bin/ledger-server keys finish");
        assertThat(shell.ok("cat data/keys/*.key").out().lines()).hasSize(2).allMatch(KeyReferences::isReference);
        assertThat(new ServerCli(dir).fails(2, "keys replace")).contains("would be a file", "--log-key");

        new ServerCli(dir).ok("backup copy");
        shell.expect(0, "1 entry", "rm -r data/db && bin/ledger-server restore --from copy");
        new ServerCli(dir).ok("fsck");
        launch().awaitReady();
        anchor("a").expect(201);
        assertThat(server.size()).isEqualTo(2);
    }

    @Test
    void aWitnessWhoseKeyIsAwayTellsTheLogOnlyToRetry() throws IOException {
        SshAgent agent = use(new SshAgent(dir.resolve("agent")));
        init(agent.newKey("log"), agent.newKey("witness"));
        NoteSigner other = NoteSigner.log("other.example/log", SigningKey.generate(new SecureRandom()));
        Checkpoint empty = new Checkpoint("other.example/log", TreeHead.EMPTY);
        byte[] request = ("old 0\n\n" + new SignedCheckpoint(empty, List.of(other.sign(empty, Instant.EPOCH))).text())
                .getBytes(UTF_8);
        environment.put("LEDGER_SERVER_WITNESS_FOR", other.key().toString());
        launch().awaitReady();

        agent.takeAway();
        Answered refused = server.post("/witness/add-checkpoint", request);
        refused.expectProblem(503, "not_ready", "cannot sign");
        assertThat(refused.text()).doesNotContain(agent.socket().toString());
        agent.bringBack();
        ServerHandle.await(
                "a cosignature",
                () -> server.post("/witness/add-checkpoint", request).status() == 200);
    }

    @Test
    void aPinInASettingIsRefusedAndNotShown() {
        for (String key : List.of("pkcs11:object=a?pin-value=907315", "pkcs:object=a?pin-value=907315")) {
            assertThat(new ServerCli(dir, Map.of("LEDGER_SERVER_KEYS_LOG", key)).fails(2, "serve --check"))
                    .contains("a PIN does not belong")
                    .doesNotContain("907315");
        }
    }
}
