package dev.ledgerwitness.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** OpenSSH's agent, on a socket of its own. The agent that the environment names is never used. */
public final class SshAgent implements TestDevice {
    private final Path folder;
    private final Shell shell;
    private Process process;

    public SshAgent(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
        shell = reachableFrom(new Shell(folder));
        assumeTrue(shell.run("command -v ssh-agent").exit() == 0, "openssh-client is not installed");
        start();
    }

    private void start() throws IOException {
        Files.deleteIfExists(socket());
        process = new ProcessBuilder("ssh-agent", "-D", "-a", socket().toString())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        assertThat(process.inputReader(UTF_8).readLine()).contains(socket().toString());
    }

    public Path socket() {
        return folder.resolve("socket");
    }

    @Override
    public String newKey(String label) {
        String listed =
                run("ssh-keygen -q -t ed25519 -N '' -f %1$s.id && ssh-add -q %1$s.id && ssh-keygen -l -f %1$s.id"
                        .formatted(label));
        return "ssh-agent:" + listed.split(" ")[1];
    }

    /** Runs a line in the agent's folder, where each key is {@code LABEL.id}. */
    public String run(String line) {
        return shell.ok(line).out();
    }

    /** {@code STOP} makes the agent hang, and {@code CONT} ends that. */
    public void signal(String name) {
        run("kill -" + name + " " + process.pid());
    }

    @Override
    public Map<String, String> environment() {
        return Map.of("SSH_AUTH_SOCK", socket().toString());
    }

    @Override
    public void takeAway() {
        close();
    }

    @Override
    public void bringBack() throws IOException {
        start();
        run("ssh-add -q ./*.id");
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
