package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.client.internal.base.files.LockedFile;
import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;

/** Changes authors in a trusted registry file, by the same rules as a log. */
public final class RegistryFileEditor {
    /** A statement needs one, and none is ever signed for a file. */
    private static final String NO_ORIGIN = "registry-file";

    private RegistryFileEditor() {}

    /** A pin creates the file if there is none. The caller has shown that it holds {@code masterKey}. */
    public static StatementEffect apply(Path file, String author, KeyChange change, PublicKey masterKey) {
        try (LockedFile locked = LockedFile.open(file, change instanceof KeyChange.Pin)) {
            // A file that mktemp has just made has no authors.
            RegistryFile registry = locked.isEmpty() ? RegistryFile.empty() : RegistryFile.read(file);
            StatementEffect effect = effect(registry, author, change, Optional.of(masterKey));
            locked.write(registry.with(effect.after()).text(), RegistryFile.MAX_BYTES);
            return effect;
        }
    }

    /** What {@link #apply} would do. */
    public static StatementEffect preview(Path file, String author, KeyChange change, Optional<PublicKey> masterKey) {
        boolean fresh = change instanceof KeyChange.Pin && file.toFile().length() == 0;
        return effect(fresh ? RegistryFile.empty() : RegistryFile.read(file), author, change, masterKey);
    }

    private static StatementEffect effect(
            RegistryFile registry, String author, KeyChange change, Optional<PublicKey> masterKey) {
        StatementContext basis =
                StatementContext.of(registry, NO_ORIGIN, author, change, masterKey, ReconciledTime.of(Instant.EPOCH));
        StatementEffect ruled = StatementEffect.of(registry, change.statement(basis), RegistryFile.UNDATED);
        Author stored = RegistryFile.asStored(ruled.after());
        return new StatementEffect(ruled.statement(), ruled.before(), stored);
    }
}
