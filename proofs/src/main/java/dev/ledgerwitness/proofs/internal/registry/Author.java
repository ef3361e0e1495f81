package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.pcollections.PSet;
import org.pcollections.TreePSet;
import org.pcollections.TreePVector;

/**
 * All that the log says of one author.
 *
 * @param sequence the number of the last sequenced statement, or 0
 * @param revocationIds the revocations applied. They have no sequence, and a log that repeated one after its key came
 *     back under a new kid would be forging a change
 * @param newestWithdrawal only that one, so that an author does not grow with them. A {@link Registry} indexes each as
 *     it saves the author
 * @param unread set once the author has an entry that this release cannot apply
 */
public record Author(
        AuthorId id,
        Optional<String> name,
        MasterKeys masterKeys,
        int sequence,
        Epochs epochs,
        Set<Hash> revocationIds,
        Optional<Withdrawal> newestWithdrawal,
        Optional<Unread> unread) {
    /** The first entry that was not applied, and the keys that it and later entries name. */
    public record Unread(long index, String type, List<Hash> keys) {
        public Unread {
            keys = TreePVector.from(keys);
        }
    }

    /** One withdrawal. Some of its manifests may have been withdrawn before. */
    public record Withdrawal(Withdrawn withdrawn, List<Hash> manifests) {
        public Withdrawal {
            manifests = List.copyOf(manifests);
        }
    }

    public Author {
        revocationIds = persistent(revocationIds);
    }

    /** An open author with these epochs, numbered from 0. */
    public static Author of(AuthorId id, Optional<String> name, PublicKey masterKey, List<Epoch> epochs) {
        MasterKeys masterKeys = MasterKeys.pinned(masterKey, epochs.get(0).added());
        return new Author(id, name, masterKeys, 0, Epochs.of(epochs), Set.of(), Optional.empty(), Optional.empty());
    }

    private static PSet<Hash> persistent(Set<Hash> hashes) {
        return hashes instanceof TreePSet<Hash> shared ? shared : TreePSet.from(hashes);
    }

    /** The present master key. */
    public PublicKey masterKey() {
        return masterKeys.present().key();
    }

    /** How many successions there have been. */
    public int generation() {
        return masterKeys.present().generation();
    }

    /** The recovery keys, in effect or still waiting. */
    public Optional<Recovery> recovery() {
        return masterKeys.recovery();
    }

    /** Whether a succession that is not known yet could have made this key the master key. */
    public boolean mayPassTo(Hash masterKey) {
        return recovery().isPresent() && masterKeys.find(masterKey).isEmpty();
    }

    public Moment pinned() {
        return epochs.get(0).added();
    }

    /** The first closure. */
    public Optional<Moment> closed() {
        return epochs.closure().map(closure -> closure.revocation().since());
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

    /** The epochs that are no delegations, which is all that other tools' files can hold. */
    public List<Epoch> keyEpochs() {
        return epochs.stream().filter(epoch -> !epoch.isDelegation()).toList();
    }

    /** The epochs that hold a key, oldest first. */
    public List<Epoch> epochsHolding(Hash fingerprint) {
        return epochs.holding(fingerprint).stream().map(epochs::get).toList();
    }

    public Optional<Epoch> newestEpochHolding(Hash fingerprint) {
        List<Integer> numbers = epochs.holding(fingerprint);
        return numbers.isEmpty() ? Optional.empty() : Optional.of(epochs.get(numbers.get(numbers.size() - 1)));
    }

    /** Whether a registry must find this author by the key. */
    public boolean hasKey(Hash fingerprint) {
        return !epochs.holding(fingerprint).isEmpty() || unreadKeys().contains(fingerprint);
    }

    /** Every key that a registry must find this author by. */
    public Set<Hash> fingerprints() {
        return fingerprintsSince(Optional.empty());
    }

    /** The keys that entries have named since an earlier state of this author. */
    public Set<Hash> fingerprintsSince(Optional<Author> earlier) {
        Set<Hash> fingerprints = new LinkedHashSet<>();
        for (int i = earlier.map(author -> author.epochs.size()).orElse(0); i < epochs.size(); i++) {
            fingerprints.add(epochs.get(i).fingerprint());
        }
        List<Hash> named = unreadKeys();
        for (int i = earlier.map(author -> author.unreadKeys().size()).orElse(0); i < named.size(); i++) {
            fingerprints.add(named.get(i));
        }
        return fingerprints;
    }

    /** The withdrawal that a registry must index, if the entry that followed an earlier state was one. */
    public Optional<Withdrawal> withdrawalSince(Optional<Author> earlier) {
        return newestWithdrawal.equals(earlier.flatMap(Author::newestWithdrawal)) ? Optional.empty() : newestWithdrawal;
    }

    private List<Hash> unreadKeys() {
        return unread.map(Unread::keys).orElse(List.of());
    }

    /** For messages: {@code author 50001 (acme)}. */
    public String label() {
        return "author " + id + name.map(text -> " (" + text + ")").orElse("");
    }

    Author sequenced(Epochs next) {
        return new Author(id, name, masterKeys, sequence + 1, next, revocationIds, newestWithdrawal, unread);
    }

    Author revoked(Epochs next, Hash statementId) {
        return new Author(
                id,
                name,
                masterKeys,
                sequence,
                next,
                persistent(revocationIds).plus(statementId),
                newestWithdrawal,
                unread);
    }

    Author with(MasterKeys control, Epochs next) {
        return new Author(id, name, control, sequence, next, revocationIds, newestWithdrawal, unread);
    }

    Author withdrawing(Withdrawal withdrawal) {
        return new Author(id, name, masterKeys, sequence, epochs, revocationIds, Optional.of(withdrawal), unread);
    }

    /** Notes an entry that is not applied, and the key that it names. */
    Author skipping(long index, String type, Optional<Hash> key) {
        Unread first = unread.orElse(new Unread(index, type, List.of()));
        List<Hash> keys = TreePVector.from(first.keys()).plusAll(key.stream().toList());
        return new Author(
                id,
                name,
                masterKeys,
                sequence,
                epochs,
                revocationIds,
                newestWithdrawal,
                Optional.of(new Unread(first.index(), first.type(), keys)));
    }
}
