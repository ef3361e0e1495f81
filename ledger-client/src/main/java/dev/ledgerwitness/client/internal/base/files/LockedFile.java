package dev.ledgerwitness.client.internal.base.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;

/**
 * The right to change a file, held against other threads and processes. The lock is on a sibling that stays,
 * since the file itself is replaced. Readers need no lock.
 */
public final class LockedFile implements AutoCloseable {
    /** A file lock belongs to the whole process, so its threads take turns here first. */
    private static final ReentrantLock THREADS = new ReentrantLock();

    private final Path shown;
    private final Path target;
    private final FileChannel lock;

    private LockedFile(Path shown, Path target, FileChannel lock) {
        this.shown = shown;
        this.target = target;
        this.lock = lock;
    }

    /** Waits for the lock. A link is followed, so that it still leads to the file afterwards. */
    public static LockedFile open(Path file, boolean mayCreate) {
        THREADS.lock();
        try {
            Path target = locate(file, mayCreate);
            return new LockedFile(file, target, lock(target.resolveSibling("." + target.getFileName() + ".lock")));
        } catch (IOException e) {
            THREADS.unlock();
            throw InputFiles.failure("change", file, e);
        } catch (RuntimeException e) {
            THREADS.unlock();
            throw e;
        }
    }

    /** The regular file that a name leads to, so that a replacement takes the place of no link, folder or device. */
    public static Path locate(Path file, boolean mayCreate) throws IOException {
        if (mayCreate && Files.notExists(file, LinkOption.NOFOLLOW_LINKS)) {
            Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
            DurableFiles.createDirectories(folder);
            return folder.toRealPath().resolve(file.getFileName());
        }
        Path target = file.toRealPath();
        if (!Files.isRegularFile(target)) {
            throw new FileSystemException(file.toString(), null, "not a regular file");
        }
        return target;
    }

    private static FileChannel lock(Path sibling) throws IOException {
        FileChannel channel;
        try {
            channel = FileChannel.open(
                    sibling, StandardOpenOption.CREATE, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
        } catch (IOException e) {
            throw InputFiles.failure("take the lock", sibling, e);
        }
        try {
            channel.lock();
            return channel;
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    /** Also true of a file that is yet to be made. */
    public boolean isEmpty() {
        return target.toFile().length() == 0;
    }

    /** Replaces the file atomically, and keeps its mode. It never writes more than its reader's {@code limit}. */
    public void write(String text, int limit) {
        byte[] content = text.getBytes(UTF_8);
        if (content.length > limit) {
            throw FormatException.tooLarge(InputFiles.show(shown) + " with this change", limit);
        }
        DurableFiles.replaceKeepingMode(target, content);
    }

    @Override
    public void close() {
        try {
            lock.close();
        } catch (IOException e) {
            throw InputFiles.failure("unlock", shown, e);
        } finally {
            THREADS.unlock();
        }
    }
}
