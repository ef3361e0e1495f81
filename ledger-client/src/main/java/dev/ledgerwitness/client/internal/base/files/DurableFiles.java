package dev.ledgerwitness.client.internal.base.files;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** Writes files whole or not at all: to a sibling, which is synced and then renamed. Parent folders are made. */
public final class DurableFiles {
    private enum Access {
        DEFAULT,
        OWNER_ONLY,
        AS_BEFORE
    }

    /** Writes a file's bytes. If it throws, the file stays as it was. */
    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private DurableFiles() {}

    /** As {@link #replace}, for content that is too large to hold. */
    public static void replaceStreaming(Path file, Content content) {
        write(file, content, Access.DEFAULT, true);
    }

    /** Writes or replaces a file. A link at that name is replaced, never followed. */
    public static void replace(Path file, byte[] content) {
        write(file, content, Access.DEFAULT, true);
    }

    /** Replaces a file that others share, and keeps who may read it. */
    public static void replaceKeepingMode(Path file, byte[] content) {
        write(file, content, Access.AS_BEFORE, true);
    }

    /** Writes or replaces a file that only its owner can read. */
    public static void replaceSecret(Path file, byte[] content) {
        write(file, content, Access.OWNER_ONLY, true);
    }

    /** Writes a file that only its owner can read, and fails if the name is taken. */
    public static void createSecret(Path file, byte[] content) {
        write(file, content, Access.OWNER_ONLY, false);
    }

    private static void write(Path file, byte[] content, Access access, boolean replace) {
        write(file, out -> out.write(content), access, replace);
    }

    private static void write(Path file, Content content, Access access, boolean replace) {
        Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
        Path sibling = folder.resolve(
                ".ledger-" + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
        try {
            createDirectories(folder);
            try {
                try (FileChannel out = FileChannel.open(
                        sibling, Set.of(CREATE_NEW, WRITE), permissions(file, access == Access.OWNER_ONLY))) {
                    if (access == Access.AS_BEFORE && isPosix(file) && Files.exists(file)) {
                        copyAccess(file, sibling);
                    }
                    content.writeTo(Channels.newOutputStream(out));
                    out.force(true);
                }
                if (replace) {
                    Files.move(sibling, file, StandardCopyOption.ATOMIC_MOVE);
                } else {
                    claim(file, sibling);
                }
            } finally {
                Files.deleteIfExists(sibling);
            }
            syncDirectory(folder);
        } catch (IOException e) {
            throw InputFiles.failure("write", file, e);
        }
    }

    private static void copyAccess(Path from, Path to) throws IOException {
        PosixFileAttributes old = Files.readAttributes(from, PosixFileAttributes.class);
        Files.setPosixFilePermissions(to, old.permissions());
        try {
            Files.setAttribute(to, "posix:group", old.group());
        } catch (FileSystemException notOurGroup) {
            // Only a member may give a file to a group. The edit matters more.
        }
    }

    /** A link fails if the name is taken, where a move only looks first, and could lose a race. */
    private static void claim(Path file, Path written) throws IOException {
        try {
            Files.createLink(file, written);
        } catch (FileAlreadyExistsException e) {
            throw e;
        } catch (FileSystemException | UnsupportedOperationException noLinksHere) {
            Files.move(written, file);
        }
    }

    private static FileAttribute<?>[] permissions(Path file, boolean secret) {
        return secret && isPosix(file)
                ? new FileAttribute<?>[] {
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"))
                }
                : new FileAttribute<?>[0];
    }

    /** Makes a folder and its parents, each synced into the one above it. */
    public static void createDirectories(Path folder) throws IOException {
        Path parent = folder.toAbsolutePath().getParent();
        if (parent != null && !Files.isDirectory(folder)) {
            createDirectories(parent);
            Files.createDirectories(folder);
            syncDirectory(parent);
        }
    }

    /** Makes a new or renamed entry in the folder last. Windows has no such call. */
    public static void syncDirectory(Path folder) throws IOException {
        if (isPosix(folder)) {
            try (FileChannel channel = FileChannel.open(folder, READ)) {
                channel.force(true);
            }
        }
    }

    private static boolean isPosix(Path path) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix");
    }
}
