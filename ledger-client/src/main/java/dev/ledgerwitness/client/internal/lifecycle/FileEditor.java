package dev.ledgerwitness.client.internal.lifecycle;

import dev.ledgerwitness.client.internal.io.LockedFile;
import dev.ledgerwitness.client.internal.registry.RegistryFile;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;

/** Changes authors in a trusted registry file, by the same rules as a log. */
public final class FileEditor {
    /** A statement needs one, and none is ever signed for a file. */
    private static final String NO_ORIGIN = "registry-file";

    private FileEditor() {}

    /** A pin creates the file if there is none. The caller has shown that it holds {@code masterKey}. */
    public static Effect apply(Path file, String author, Change change, PublicKey masterKey) {
        try (LockedFile locked = LockedFile.open(file, change instanceof Change.Pin)) {
            // A file that mktemp has just made has no authors.
            RegistryFile registry = locked.isEmpty() ? RegistryFile.empty() : RegistryFile.read(file);
            Effect effect = effect(registry, author, change, Optional.of(masterKey));
            locked.write(registry.with(effect.after()).text(), RegistryFile.MAX_BYTES);
            return effect;
        }
    }

    /** What {@link #apply} would do. */
    public static Effect preview(Path file, String author, Change change, Optional<PublicKey> masterKey) {
        boolean fresh = change instanceof Change.Pin && file.toFile().length() == 0;
        return effect(fresh ? RegistryFile.empty() : RegistryFile.read(file), author, change, masterKey);
    }

    private static Effect effect(RegistryFile registry, String author, Change change, Optional<PublicKey> masterKey) {
        Basis basis = Basis.of(registry, NO_ORIGIN, author, change, masterKey, Present.of(Instant.EPOCH));
        Effect ruled = Effect.of(registry, change.statement(basis), RegistryFile.UNDATED);
        Author stored = RegistryFile.asStored(ruled.after());
        return new Effect(ruled.statement(), ruled.before(), stored);
    }
}
