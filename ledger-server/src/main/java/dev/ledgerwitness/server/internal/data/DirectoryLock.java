package dev.ledgerwitness.server.internal.data;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The right to write a data directory. The system takes it back when the process dies. */
public final class DirectoryLock implements AutoCloseable {
    /** Closing any channel to a file drops the process's lock on it, so a second attempt must not even open one. */
    private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

    private final Path file;
    private final FileChannel channel;

    private DirectoryLock(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    public static DirectoryLock acquire(DataDirectory data) {
        try {
            DurableFiles.createDirectories(data.root());
            Path file = data.root().toRealPath().resolve("lock");
            if (!HELD.add(file)) {
                throw inUse(data);
            }
            try {
                return lock(data, file);
            } catch (IOException | LedgerException e) {
                HELD.remove(file);
                throw e;
            }
        } catch (IOException e) {
            throw InputFiles.failure("use the data directory", data.root(), e);
        }
    }

    private static DirectoryLock lock(DataDirectory data, Path file) throws IOException {
        FileChannel channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        try {
            if (channel.tryLock() == null) {
                throw inUse(data);
            }
            return new DirectoryLock(file, channel);
        } catch (IOException | LedgerException e) {
            channel.close();
            throw e;
        }
    }

    private static LedgerException inUse(DataDirectory data) {
        return new LedgerException(
                Code.BAD_USAGE,
                data + " is in use by another ledger-server; stop that one first, or give another --data");
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw InputFiles.failure("unlock", file, e);
        } finally {
            HELD.remove(file);
        }
    }
}
