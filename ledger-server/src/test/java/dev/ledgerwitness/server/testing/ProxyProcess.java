package dev.ledgerwitness.server.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;

/** A real forward proxy on loopback, which logs what it carries. */
public final class ProxyProcess implements AutoCloseable {
    private final Process process;
    private final Path output;
    private final int port;

    private ProxyProcess(Path output, int port, String... command) throws IOException {
        this.output = output;
        this.port = port;
        command[0] = Nginx.find(command[0]).orElseThrow().toString();
        this.process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        ServerHandle.await("the proxy", () -> !process.isAlive() || listens());
        assertThat(process.isAlive()).as(log()).isTrue();
    }

    /** @param settings further lines of its configuration */
    public static ProxyProcess tinyproxy(Path folder, String... settings) throws IOException {
        int port = Nginx.freePort();
        Path config = Files.writeString(
                folder.resolve(port + ".conf"),
                "Listen 127.0.0.1\nPort " + port + "\nLogLevel Connect\nTimeout 60\n" + String.join("\n", settings)
                        + "\n");
        return new ProxyProcess(folder.resolve(port + ".log"), port, "tinyproxy", "-d", "-c", config.toString());
    }

    public static ProxyProcess microsocks(Path folder) throws IOException {
        int port = Nginx.freePort();
        return new ProxyProcess(folder.resolve(port + ".log"), port, "microsocks", "-i", "127.0.0.1", "-p", "" + port);
    }

    private boolean listens() {
        try (Socket probe = new Socket("127.0.0.1", port)) {
            return probe.isConnected();
        } catch (IOException notYet) {
            return false;
        }
    }

    /** The host and port. */
    public String address() {
        return "127.0.0.1:" + port;
    }

    public String log() throws IOException {
        return Files.readString(output);
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
