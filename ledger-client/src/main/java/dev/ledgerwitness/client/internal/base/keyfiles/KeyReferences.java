package dev.ledgerwitness.client.internal.base.keyfiles;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Tells a reference to a key in a device from a key. It is apart from the code for devices, so that a command that
 * uses a key file loads none of that.
 */
public final class KeyReferences {
    private static final List<String> SCHEMES = List.of("pkcs11:", "ssh-agent:");

    private KeyReferences() {}

    public static boolean isReference(String text) {
        for (String scheme : SCHEMES) {
            if (text.regionMatches(true, 0, scheme, 0, scheme.length())) {
                return true;
            }
        }
        return false;
    }

    /**
     * The reference that a file holds in place of a key. One can name a library to load, so this is only for the user's
     * own store and the server's own keys, and never for a file that may have come from someone else.
     */
    public static Optional<String> read(Path file) {
        // A pipe could not be read a second time, for its key.
        if (!Files.isRegularFile(file)) {
            return Optional.empty();
        }
        byte[] content = InputFiles.read(file, KeyFiles.LIMIT);
        try {
            String text = Text.trim(Text.decode(content).strip());
            return isReference(text) ? Optional.of(text) : Optional.empty();
        } catch (FormatException binaryKey) {
            return Optional.empty();
        }
    }

    /** Never overwrites. */
    public static void write(Path file, String reference) {
        DurableFiles.createSecret(file, (reference + "\n").getBytes(UTF_8));
    }
}
