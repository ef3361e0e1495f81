package dev.ledgerwitness.client.internal.keys.store;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyMaterial;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyReferences;
import dev.ledgerwitness.client.internal.base.keyfiles.KeySource;
import dev.ledgerwitness.client.internal.base.text.Secrets;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.internal.Names;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The files under {@code $LEDGER_HOME/keys}: {@code ID.pub}, and {@code ID.key} with a private key or a reference to one
 * in a device. It unlocks nothing and touches no device.
 */
public record KeyFolder(Path path) {
    static final String PUBLIC = ".pub";
    private static final String PRIVATE = ".key";

    public Path privateFile(String id) {
        return path.resolve(Names.kid(id) + PRIVATE);
    }

    public Path publicFile(String id) {
        return path.resolve(Names.kid(id) + PUBLIC);
    }

    /** Whether either half of a key has this id. */
    public boolean contains(String id) {
        return isId(id) && (Files.exists(privateFile(id)) || Files.exists(publicFile(id)));
    }

    public List<String> ids() {
        if (Files.notExists(path)) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(path)) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .filter(name -> name.endsWith(PRIVATE) || name.endsWith(PUBLIC))
                    .map(name -> name.substring(0, name.lastIndexOf('.')))
                    .filter(KeyFolder::isId)
                    .distinct()
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw InputFiles.failure("list", path, e);
        }
    }

    /** The id of a stored key, preferring one that can sign. Asks no person and no device, and passes over damaged files. */
    public Optional<String> idOf(Hash fingerprint) {
        return ids().stream()
                .filter(id -> knownPublicKey(id).map(PublicKey::fingerprint).equals(Optional.of(fingerprint)))
                .min(Comparator.comparing(id -> Files.notExists(privateFile(id))));
    }

    private Optional<PublicKey> knownPublicKey(String id) {
        try {
            return publicKey(id);
        } catch (LedgerException e) {
            return Optional.empty();
        }
    }

    /** Empty if only a device can tell. */
    Optional<PublicKey> publicKey(String id) {
        if (Files.exists(publicFile(id))) {
            return Optional.of(KeyFiles.readPublic(publicFile(id)));
        }
        return reference(id).isPresent()
                ? Optional.empty()
                : Optional.of(KeyFiles.readPrivate(privateFile(id)).publicKey());
    }

    /** Unchecked, so it may hold a PIN and must not be shown. */
    Optional<String> reference(String id) {
        return KeyReferences.read(privateFile(id));
    }

    public boolean isEncrypted(String id) {
        return Files.exists(privateFile(id))
                && reference(id).isEmpty()
                && KeySource.read(privateFile(id)).material() instanceof KeyMaterial.Locked;
    }

    /** Where a private key may be: every {@code ID.key} but those that are known to be references. */
    List<Path> secretFiles() {
        return Files.isReadable(path)
                ? ids().stream()
                        .filter(this::mayHoldSecret)
                        .map(this::privateFile)
                        .toList()
                : List.of();
    }

    private boolean mayHoldSecret(String id) {
        try {
            return reference(id).isEmpty();
        } catch (LedgerException unreadable) {
            return true;
        }
    }

    /** Fails if the ref is an id here, and its public file has another key. */
    void requireHalf(String ref, PublicKey key, String place) {
        if (contains(ref)
                && Files.exists(publicFile(ref))
                && !KeyFiles.readPublic(publicFile(ref)).equals(key)) {
            throw new FormatException(InputFiles.show(publicFile(ref)) + " is not the public half of " + place
                    + "; move away the one that does not belong");
        }
    }

    void requireFree(String id) {
        if (Secrets.mayBeSecret(id) && !isId(id)) {
            throw new FormatException("the id " + Secrets.quote(id) + " is not a name such as ci-prod");
        }
        if (contains(Names.kid(id))) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the key " + id + " already exists in " + InputFiles.show(path) + "; choose another id");
        }
    }

    void writeSecret(String id, byte[] content, PublicKey key) {
        DurableFiles.createSecret(privateFile(id), content);
        writePublic(id, key);
    }

    void writeReference(String id, String reference, PublicKey key) {
        KeyReferences.write(privateFile(id), reference);
        writePublic(id, key);
    }

    void writePublic(String id, PublicKey key) {
        DurableFiles.replace(publicFile(id), key.bytes());
    }

    static boolean isId(String text) {
        try {
            return Names.kid(text).equals(text);
        } catch (FormatException e) {
            return false;
        }
    }
}
