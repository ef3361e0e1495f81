package dev.ledgerwitness.client.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.keyfiles.Tool;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.security.spec.X509EncodedKeySpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * An swtpm on a Unix socket of its own, with a certified attestation key and measurements in PCRs 0 and 7. Starting
 * one skips the test where swtpm or tpm2-tools is not installed.
 */
public final class SoftwareTpm implements AutoCloseable {
    public static final String ROOT = "CN=Test TPM root";
    public static final String KEY = "0x81010002";
    public static final Path SCRIPT = Path.of(System.getProperty("project.root", ".."))
            .resolve("bin/ledger-attest-tpm2")
            .toAbsolutePath();

    private final Path folder;

    /** Apart from the test's folder, because a socket's path has about 100 bytes at most. */
    private final Path sockets = Files.createTempDirectory("tpm");

    private final TestCa authority = TestCa.root(ROOT).intermediate("CN=Test TPM issuer", draft -> {});
    private final Map<String, String> settings = new TreeMap<>();
    private final Process swtpm;

    private SoftwareTpm(Path folder) throws IOException {
        this.folder = folder;
        Path socket = sockets.resolve("tpm");
        settings.put("TPM2TOOLS_TCTI", "swtpm:path=" + socket);
        String command = "swtpm socket --tpm2 --tpmstate dir=. --flags not-need-init,startup-clear";
        List<String> words = new ArrayList<>(List.of(command.split(" ")));
        words.addAll(List.of("--server", "type=unixio,path=" + socket));
        words.addAll(List.of("--ctrl", "type=unixio,path=" + socket + ".ctrl"));
        swtpm = new ProcessBuilder(words)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("swtpm.log").toFile())
                .start();
    }

    /** With an ECDSA key. The TPM's files go into a new folder inside {@code parent}. */
    public static SoftwareTpm start(Path parent) throws IOException, InterruptedException {
        return start(parent, "ecc", "ecdsa", "sha256");
    }

    /** The key's algorithm, scheme and hash are as {@code tpm2_createak} names them. */
    public static SoftwareTpm start(Path parent, String algorithm, String scheme, String hash)
            throws IOException, InterruptedException {
        Tool.run(parent, "swtpm --version");
        Tool.run(parent, "tpm2_quote --version");
        SoftwareTpm tpm = new SoftwareTpm(Files.createTempDirectory(parent.toAbsolutePath(), "tpm"));
        boolean ready = false;
        try {
            tpm.awaitSockets();
            tpm.createKey(algorithm, scheme, hash);
            tpm.measure(0, "firmware");
            tpm.measure(7, "secure boot");
            ready = true;
            return tpm;
        } finally {
            if (!ready) {
                tpm.close();
            }
        }
    }

    private void awaitSockets() throws IOException, InterruptedException {
        for (String name : List.of("tpm", "tpm.ctrl")) {
            for (int tries = 0; !accepts(sockets.resolve(name)); tries++) {
                assertThat(swtpm.isAlive() && tries < 3000)
                        .as("swtpm starts: %s", Files.readString(folder.resolve("swtpm.log")))
                        .isTrue();
                Thread.sleep(20);
            }
        }
    }

    private static boolean accepts(Path socket) {
        try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            return channel.isConnected();
        } catch (IOException e) {
            return false;
        }
    }

    private void createKey(String algorithm, String scheme, String hash) throws IOException, InterruptedException {
        run("tpm2_createek -G ecc -c ek.ctx");
        run("tpm2_createak -C ek.ctx -c ak.ctx -G " + algorithm + " -s " + scheme + " -g " + hash);
        run("tpm2_evictcontrol -c ak.ctx " + KEY);
        run("tpm2_readpublic -c " + KEY + " -f der -o ak.der");
        PublicKey key;
        try {
            key = KeyFactory.getInstance(algorithm.startsWith("ecc") ? "EC" : "RSA")
                    .generatePublic(new X509EncodedKeySpec(Files.readAllBytes(folder.resolve("ak.der"))));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
        X509Certificate certificate =
                authority.issue("CN=Test builder", key, draft -> draft.purposes = List.of(TestCa.ATTESTATION_KEY));
        Path chain = Files.writeString(
                folder.resolve("ak.pem"), TestCa.pem(certificate) + TestCa.pem(authority.certificate()));
        settings.put("LEDGER_TPM_KEY", KEY);
        settings.put("LEDGER_TPM_CERTIFICATES", chain.toString());
        settings.put("LEDGER_TPM_HASH", hash.equals("sha256") ? "" : hash);
        settings.put("LEDGER_TPM_SCHEME", scheme.equals("rsapss") ? scheme : "");
        settings.put("LEDGER_TPM_PCRS", "");
        settings.put("LEDGER_TPM_KEY_AUTH", "");
    }

    /** Runs one of tpm2-tools against this TPM, in {@link #folder()}. */
    public void run(String line) throws IOException, InterruptedException {
        String tcti = "--tcti=" + settings.get("TPM2TOOLS_TCTI");
        Tool.run(folder, line, tcti);
        // No resource manager stands in front of this TPM, and it has room for three objects.
        Tool.run(folder, "tpm2_flushcontext --transient-object", tcti);
    }

    public Path folder() {
        return folder;
    }

    /** Extends a PCR, after which the machine no longer meets a policy that expects it. */
    public void measure(int pcr, String event) throws IOException, InterruptedException {
        run("tpm2_pcrextend " + pcr + ":sha256="
                + Hash.sha256(event.getBytes(UTF_8)).hex());
    }

    /** An executable for {@code --attest-with}, which runs the shipped script against this TPM. */
    public Path attester() throws IOException {
        return attester(Map.of());
    }

    /** The same, with some of the script's variables changed. */
    public Path attester(Map<String, String> changes) throws IOException {
        Map<String, String> variables = new TreeMap<>(settings);
        variables.putAll(changes);
        StringBuilder script = new StringBuilder("#!/bin/sh\n");
        variables.forEach((name, value) -> script.append("export " + name + "=" + Console.shellWord(value) + "\n"));
        script.append("exec " + Console.shellWord(SCRIPT) + " \"$@\"\n");
        Path file = Files.writeString(Files.createTempFile(folder, "attest", ""), script);
        return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
    }

    /** Trusts this TPM's root, and expects what PCRs 0 and 7 held at the start. */
    public JsonObject policy() {
        return authority.policy(
                "tpm2", new JsonObject().put("0", after("firmware")).put("7", after("secure boot")));
    }

    private static String after(String event) {
        return Hash.sha256(new byte[32], Hash.sha256(event.getBytes(UTF_8)).bytes())
                .hex();
    }

    public Path writePolicy(Path file) throws IOException {
        return Files.writeString(file, policy().pretty());
    }

    @Override
    public void close() throws IOException {
        swtpm.destroyForcibly().onExit().join();
        Files.deleteIfExists(sockets.resolve("tpm"));
        Files.deleteIfExists(sockets.resolve("tpm.ctrl"));
        Files.deleteIfExists(sockets);
    }
}
