package dev.ledgerwitness.client.internal.base.devices;

import dev.ledgerwitness.proofs.FormatException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/** The paths in a reference. It may be saved and used from another folder, so they must be absolute. */
final class AbsolutePaths {
    private AbsolutePaths() {}

    /** A failure never repeats the text, which may be a PIN in the wrong place. */
    static Path parse(String name, String text) {
        String complaint = name + " must be an absolute path";
        try {
            Path path = Path.of(text);
            if (!path.isAbsolute()) {
                throw new FormatException(complaint);
            }
            return path;
        } catch (InvalidPathException e) {
            throw new FormatException(complaint);
        }
    }
}
