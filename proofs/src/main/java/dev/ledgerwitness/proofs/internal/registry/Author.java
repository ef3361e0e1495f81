package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * All that the log says of one author.
 *
 * @param sequence the number of the last sequenced statement, or 0
 * @param revocationIds the revocations applied. They have no sequence, and a log that repeated one after its key came
 *     back under a new kid would be forging a change
 * @param unread set once the author has an entry that this release cannot apply
 */
public record Author(
        AuthorId id,
        Optional<String> name,
        PublicKey masterKey,
        int sequence,
        List<Epoch> epochs,
        Optional<Moment> closed,
        List<Hash> revocationIds,
        Optional<Unread> unread) {
    /** The first entry that was not applied, and the keys that it and later entries name. */
    public record Unread(long index, String type, List<Hash> keys) {
        public Unread {
            keys = List.copyOf(keys);
        }
    }

    public Author {
        epochs = List.copyOf(epochs);
        revocationIds = List.copyOf(revocationIds);
    }

    /** An open author with these epochs, numbered from 0. */
    public static Author of(AuthorId id, Optional<String> name, PublicKey masterKey, List<Epoch> epochs) {
        return new Author(id, name, masterKey, 0, epochs, Optional.empty(), List.of(), Optional.empty());
    }

    public Epoch newestEpoch() {
        return epochs.get(epochs.size() - 1);
    }

    /** Fails with {@code bad_epoch} if there is none of this number. */
    public Epoch epoch(int number) {
        if (number < 0 || number >= epochs.size()) {
            throw new VerificationException(
                    Code.BAD_EPOCH,
                    label() + " has no epoch " + number + "; its newest is "
                            + newestEpoch().number());
        }
        return epochs.get(number);
    }

    /** The epochs that hold a key, oldest first. */
    public List<Epoch> epochsHolding(Hash fingerprint) {
        return epochs.stream()
                .filter(epoch -> epoch.fingerprint().equals(fingerprint))
                .toList();
    }

    /** Every key that a registry must find this author by. */
    public Set<Hash> fingerprints() {
        Set<Hash> fingerprints = new LinkedHashSet<>();
        epochs.forEach(epoch -> fingerprints.add(epoch.fingerprint()));
        unread.ifPresent(entries -> fingerprints.addAll(entries.keys()));
        return fingerprints;
    }

    /** For messages: {@code author 50001 (acme)}. */
    public String label() {
        return "author " + id + name.map(text -> " (" + text + ")").orElse("");
    }

    Author sequenced(List<Epoch> next) {
        return new Author(id, name, masterKey, sequence + 1, next, closed, revocationIds, unread);
    }

    Author revoked(List<Epoch> next, Hash statementId) {
        List<Hash> ids = new ArrayList<>(revocationIds);
        ids.add(statementId);
        return new Author(id, name, masterKey, sequence, next, closed, ids, unread);
    }

    Author closed(List<Epoch> next, Moment at) {
        return new Author(id, name, masterKey, sequence, next, Optional.of(closed.orElse(at)), revocationIds, unread);
    }

    Author with(Unread entries) {
        return new Author(id, name, masterKey, sequence, epochs, closed, revocationIds, Optional.of(entries));
    }
}
