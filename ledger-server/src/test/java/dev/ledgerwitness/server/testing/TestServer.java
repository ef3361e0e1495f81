package dev.ledgerwitness.server.testing;

import dev.ledgerwitness.server.internal.Server;
import dev.ledgerwitness.server.internal.config.Settings;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;

/** A real server in this process, on a loopback port that the system picks. */
public final class TestServer extends ServerHandle {
    private final Settings settings;
    private final Clock clock;
    private Server server;

    private TestServer(Settings settings, Clock clock) {
        this.settings = settings;
        this.clock = clock;
        server = Server.start(settings, clock);
    }

    /** @param settings each as {@code name=value}, such as {@code anchors=open} or {@code limits.connections=8} */
    public static TestServer start(Path data, String... settings) {
        return start(data, Clock.systemUTC(), settings);
    }

    public static TestServer start(Path data, Clock clock, String... settings) {
        Settings all = Settings.defaults().with(Settings.DATA, data).with("listen", "127.0.0.1:0");
        for (String setting : settings) {
            String[] parts = setting.split("=", 2);
            all = all.with(parts[0], parts[1]);
        }
        return new TestServer(all, clock);
    }

    /** Stops the server if it runs, and starts it again at the same URL. */
    public void restart() {
        server.close();
        server = Server.start(settings.with("listen", url().getAuthority()), clock);
    }

    public Server server() {
        return server;
    }

    @Override
    public URI url() {
        return server.http().localUrl();
    }

    @Override
    public Path data() {
        return settings.data();
    }

    @Override
    public void close() {
        server.close();
    }
}
