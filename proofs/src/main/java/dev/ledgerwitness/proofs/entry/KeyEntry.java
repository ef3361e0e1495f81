package dev.ledgerwitness.proofs.entry;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import java.util.Optional;

/** An entry that an author's master key signed. Every replica keeps all of them. */
public sealed interface KeyEntry extends Entry permits SignedStatement, UnknownStatement {
    AuthorId author();

    /** The fingerprint of the key that the entry adds. */
    Optional<Hash> namedKey();

    boolean isSignedBy(PublicKey masterKey);
}
