package dev.ledgerwitness.client.internal.base.files;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;

/** Reads users' files within a size limit. Every failure names the file and the cause. */
public final class InputFiles {
    private InputFiles() {}

    /** Reads a file, or a pipe such as {@code /dev/stdin}. */
    public static byte[] read(Path file, int limit) {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(limit + 1);
        } catch (IOException e) {
            throw failure("read", file, e);
        }
        if (bytes.length > limit) {
            throw FormatException.tooLarge(show(file), limit);
        }
        return bytes;
    }

    public static <T> T parse(Path file, int limit, Function<byte[], T> parser) {
        byte[] bytes = read(file, limit);
        try {
            return parser.apply(bytes);
        } catch (FormatException e) {
            throw e.at(show(file));
        }
    }

    /** A path, fit for a message. */
    public static String show(Path path) {
        return Text.printable(path.toString());
    }

    /** Puts an I/O failure in words, since the JDK's message is often just the path. */
    public static LedgerException failure(String verb, Path path, IOException failure) {
        return new LedgerException(
                Code.UNREADABLE, "cannot " + verb + " " + show(path) + ": " + cause(failure), failure);
    }

    private static String cause(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file or directory";
        } else if (failure instanceof AccessDeniedException) {
            return "permission denied";
        } else if (failure instanceof FileAlreadyExistsException exists) {
            return Text.printable(exists.getFile() + " already exists");
        } else if (failure instanceof NotDirectoryException) {
            return "not a directory";
        }
        String reason = failure instanceof FileSystemException detailed ? detailed.getReason() : failure.getMessage();
        return Text.printable(
                Objects.requireNonNullElse(reason, "input/output error").toLowerCase(Locale.ROOT));
    }
}
