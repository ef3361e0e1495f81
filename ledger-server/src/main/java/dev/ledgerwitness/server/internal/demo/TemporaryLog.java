package dev.ledgerwitness.server.internal.demo;

import dev.ledgerwitness.client.internal.base.files.Folders;
import dev.ledgerwitness.client.internal.base.files.ProgramFolder;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.Server;
import dev.ledgerwitness.server.internal.config.Settings;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A server in a temporary folder. Both go when it is closed, or when the process is told to stop. */
public final class TemporaryLog implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TemporaryLog.class);

    private final Settings settings;
    private final Clock clock;
    private final Path folder;
    private @Nullable Server server;

    public TemporaryLog(Settings settings, Clock clock) {
        this.settings = settings;
        this.clock = clock;
        folder = ProgramFolder.create("ledger-demo-", List.of(ProgramFolder.temporary()));
        Runtime.getRuntime().addShutdownHook(new Thread(this::close, "demo cleanup"));
    }

    public synchronized Server start() {
        server = Server.start(settings.with(Settings.DATA, folder.resolve("log")), clock);
        return server;
    }

    public Path folder() {
        return folder;
    }

    @Override
    public synchronized void close() {
        if (server != null) {
            server.close();
        }
        try {
            Folders.remove(folder);
        } catch (LedgerException e) {
            LOG.warn("could not delete all of {}; nothing in it is needed", folder);
        }
    }
}
