package dev.ledgerwitness.server.internal.access;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.function.UnaryOperator;

/** Keeps the tokens and blocks in a data directory's {@code tokens.json}. */
final class AccessFile implements AccessStorage {
    private final Path file;
    private final Path lockFile;

    AccessFile(Path data) {
        file = data.resolve("tokens.json");
        lockFile = data.resolve("tokens.lock");
    }

    @Override
    public AccessState load() {
        return exists() ? InputFiles.parse(file, AccessState.MAX_BYTES, AccessState::parse) : AccessState.EMPTY;
    }

    /** Holds a file lock, so that a command cannot bring back a token that another has just withdrawn. */
    @Override
    public AccessState replace(UnaryOperator<AccessState> change) {
        synchronized (AccessFile.class) {
            try (FileChannel lock = FileChannel.open(lockFile, CREATE, WRITE)) {
                lock.lock();
                AccessState next = change.apply(load());
                DurableFiles.replace(file, next.bytes());
                return next;
            } catch (IOException e) {
                throw InputFiles.failure("lock", lockFile, e);
            }
        }
    }

    /** A file that cannot be looked at counts as present, and so as unreadable rather than empty. */
    @Override
    public boolean exists() {
        return !Files.notExists(file);
    }

    @Override
    public Object version() {
        return versionOf(file);
    }

    static Object versionOf(Path file) {
        try {
            BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
            return List.of(now.lastModifiedTime(), now.size(), String.valueOf(now.fileKey()));
        } catch (IOException absent) {
            return List.of();
        }
    }
}
