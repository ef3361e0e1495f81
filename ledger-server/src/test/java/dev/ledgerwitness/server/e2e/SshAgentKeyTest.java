package dev.ledgerwitness.server.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.internal.base.devices.DeviceAccess;
import dev.ledgerwitness.client.internal.base.devices.DeviceKey;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.SshAgent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The client's commands with a key in a real agent. */
class SshAgentKeyTest {
    @TempDir
    Path dir;

    private SshAgent agent;
    private TestCli cli;
    private String key;

    @BeforeEach
    void start() throws IOException {
        agent = new SshAgent(dir.resolve("agent"));
        agent.run("ssh-keygen -q -t ecdsa -N '' -f other.id && ssh-add -q other.id");
        key = agent.newKey("ci");
        cli = new TestCli(dir).env("SSH_AUTH_SOCK", agent.socket());
        Files.writeString(Files.createDirectory(dir.resolve("pack")).resolve("a.txt"), "a");
    }

    @AfterEach
    void stop() {
        Optional.ofNullable(agent).ifPresent(SshAgent::close);
    }

    private SigningKey open(String reference) {
        return new DeviceKey(reference + "?socket=" + agent.socket())
                .open(new DeviceAccess(
                        name -> Optional.empty(), question -> Optional.empty(), ServerHandle.PATIENCE, dir));
    }

    @Test
    void eitherFingerprintNamesTheKeyAndItSignsAsItsFileDoes() {
        SigningKey file = KeyFiles.readPrivate(dir.resolve("agent/ci.id"));
        byte[] message = "a statement".getBytes(UTF_8);
        for (String name : List.of(
                key,
                "ssh-agent:" + file.publicKey().fingerprint().hex(),
                "ssh-agent:sha256:" + file.publicKey().fingerprint().hex().toUpperCase(Locale.ROOT))) {
            assertThat(open(name).sign(message)).isEqualTo(file.sign(message));
        }
        cli.ok("sign pack --key " + key);
        cli.ok("verify pack --any-signer");
    }

    @Test
    void theLongestMessageThatTheAgentTakesIsSignedAndALongerOneIsExplained() throws IOException {
        SigningKey signer = open(key);
        assertThat(signer.publicKey().verifies(new byte[262_080], signer.sign(new byte[262_080])))
                .isTrue();
        assertThatThrownBy(() -> signer.sign(new byte[262_081]))
                .hasMessageContaining("at most 262080 bytes, and this has 262081");

        for (int i = 0; i < 1000; i++) {
            Files.createFile(dir.resolve("pack/" + "n".repeat(200) + i));
        }
        assertThat(cli.fails(2, "too_large", "sign pack --key " + key).err()).contains("sign an archive");
        assertThat(dir.resolve("pack/pack_manifest.json")).doesNotExist();
    }

    @Test
    void anImportedKeyStaysInTheAgentAndIsListedWithoutIt() {
        cli.fails(2, "nothing to encrypt", "key import --id ci --encrypt " + key);
        cli.ok("key import --id ci " + key);
        assertThat(cli.ok("sign pack --key " + key).out()).contains("with the key ci.");

        agent.takeAway();
        assertThat(cli.ok("key list").out()).contains("in a device");
        assertThat(cli.ok("key show ci --json").json().string("device")).isEqualTo(key);
        assertThat(cli.fails(3, "key_unavailable", "sign pack --key ci").err()).contains("cannot be reached");
    }

    @Test
    void aStoredReferenceWithNoPublicHalfDoesNotHinderOtherKeys() throws IOException {
        Files.writeString(Files.createDirectories(dir.resolve("home/keys")).resolve("bare.key"), agent.newKey("bare"));

        cli.ok("sign pack --key " + key);
        assertThat(cli.ok("key list").out()).contains("bare", "in a device");
        assertThat(cli.ok("key show bare --json").json().string("id")).isEqualTo("bare");
    }

    @Test
    void aReferenceIsNotTakenForASecretThatAPackGivesAway() {
        cli.ok("key import --id ci " + key);
        assertThat(cli.ok("sign home --key ci").err()).doesNotContain("private key");
    }

    @Test
    void nobodyIsToldToBackUpAReference() {
        cli.ok("key import --id 7-master " + agent.newKey("master"));

        assertThat(cli.ok("registry pin --author 7 --origin example.com/log --statement-out pin.json --key " + key)
                        .out())
                .contains("7-master, which is in a device", "by the device's own means")
                .doesNotContain("7-master.key");
    }

    @Test
    void aStoredReferenceThatLeadsToAnotherKeyIsRefused() throws IOException {
        cli.ok("key import --id ci " + key);
        Files.writeString(dir.resolve("home/keys/ci.key"), agent.newKey("second"));
        cli.fails(2, "is not the public half of ssh-agent:", "sign pack --key ci");
    }

    @Test
    void aMissingKeyARefusalAndAMissingAgentEachSaySo() {
        assertThat(cli.fails(3, "key_unavailable", "key show ssh-agent:" + "0".repeat(64))
                        .err())
                .contains("ssh-add", "It holds " + key.substring("ssh-agent:".length()));
        new TestCli(dir).fails(2, "set SSH_AUTH_SOCK", "key show " + key);

        SigningKey signer = open(key);
        agent.run("ssh-add -q -D");
        assertThatThrownBy(() -> signer.sign(new byte[1])).hasMessageContaining("refused to sign");
    }
}
