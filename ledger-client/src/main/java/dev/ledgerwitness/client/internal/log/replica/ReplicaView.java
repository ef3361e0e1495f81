package dev.ledgerwitness.client.internal.log.replica;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.log.source.RawLeaf;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Burn;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.internal.registry.Withdrawn;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;

/** The replica at one instant. It is valid only inside {@link LogClient#read}. */
public final class ReplicaView implements Registry {
    /** How far ahead of this machine's clock a log's signed time may be. */
    static final Duration MAX_SKEW = Duration.ofMinutes(5);

    private final ReplicaStore store;
    private final Optional<ReplicaStore.Held> held;
    private final Optional<WitnessedCheckpoint> checkpoint;
    private final Instant now;

    ReplicaView(
            ReplicaStore store,
            Optional<ReplicaStore.Held> held,
            Optional<WitnessedCheckpoint> checkpoint,
            Instant now) {
        this.store = store;
        this.held = held;
        this.checkpoint = checkpoint;
        this.now = now;
    }

    /** A held checkpoint that the policy no longer accepts still binds the log, but no longer tells the time. */
    static Optional<WitnessedCheckpoint> underPolicy(SignedCheckpoint note, Policy policy) {
        try {
            return Optional.of(policy.verify(note));
        } catch (VerificationException e) {
            return Optional.empty();
        }
    }

    /** How many of the log's entries the replica accounts for. */
    public long size() {
        return held.map(state -> state.head().size()).orElse(0L);
    }

    /** Empty before the first sync, and after a change of policy until the next. */
    public Optional<WitnessedCheckpoint> checkpoint() {
        return checkpoint;
    }

    /** Empty under {@code quorum none} too. */
    public Optional<Instant> signedTime() {
        return checkpoint.flatMap(WitnessedCheckpoint::time);
    }

    /** When the last entry under the replica's checkpoint was logged. */
    public Optional<Instant> lastEntryTime() {
        return held.flatMap(ReplicaStore.Held::lastEntryTime);
    }

    /** The quorum's signed time or, under {@code quorum none}, the time of fetching. */
    public Optional<Instant> time() {
        return checkpoint.map(
                witnessed -> witnessed.time().orElseGet(() -> held.orElseThrow().fetchedAt()));
    }

    /**
     * Fails with {@code replica_stale} or {@code upgrade_needed} unless the replica can vouch for the present.
     *
     * @return how fresh it is, in words
     */
    public String requireFresh(Duration maxStaleness) {
        Optional<LedgerException> notice = store.notice(Code.UPGRADE_NEEDED).or(() -> store.notice(Code.REPLICA_STALE));
        if (notice.isPresent()) {
            throw notice.get();
        }
        Instant time = time().orElseThrow(() -> stale(
                held.isEmpty()
                        ? "the replica has never been synced"
                        : "the replica's checkpoint does not meet the current policy"));
        Duration age = Duration.between(time, now);
        if (age.negated().compareTo(MAX_SKEW) > 0) {
            throw stale("the replica is dated " + Durations.format(age.negated()) + " ahead of this machine's clock");
        }
        String words = "the replica is " + Durations.format(age) + " old by "
                + (signedTime().isPresent()
                        ? "signed time"
                        : "its time of fetching (the policy has no quorum, so no time is signed)");
        if (age.compareTo(maxStaleness) > 0) {
            throw stale(words + ", and the limit is " + Durations.format(maxStaleness));
        }
        return words;
    }

    private static LedgerException stale(String cause) {
        return new LedgerException(Code.REPLICA_STALE, cause);
    }

    /** What is wrong with an anchor's place among the key entries, as far as the replica reaches. */
    public Optional<String> faultInPlaceOf(Leaf anchor) {
        if (anchor.index() >= size()) {
            // The leaf may point at key entries that are still to come, but not past one that is here.
            boolean pointsAhead =
                    anchor.prevKeyEntry().filter(ref -> ref.index() >= size()).isPresent();
            return pointsAhead ? Optional.empty() : KeyEntryPosition.faultAfter(store.keyEntryBefore(size()), anchor);
        }
        return KeyEntryPosition.faultAfter(store.keyEntryBefore(anchor.index()), anchor)
                .or(() -> store.keyEntryFrom(anchor.index())
                        .filter(next -> next.ref().index() == anchor.index()
                                || anchor.loggedAt().isAfter(next.loggedAt()))
                        .map(next -> "entry " + anchor.index() + " does not fit before the key entry at "
                                + next.ref().index()));
    }

    void keyEntriesBefore(long index, Consumer<RawLeaf> sink) {
        store.keyEntriesBefore(index, sink);
    }

    Optional<SignedCheckpoint> heldNote() {
        return held.map(ReplicaStore.Held::note);
    }

    /** The burn by which a master key that an author has or had no longer stands for it. */
    public Optional<Burn> burnAgainst(AuthorId id, Hash masterKey) {
        return author(id)
                .flatMap(author -> author.masterKeys().find(masterKey))
                .flatMap(key -> store.authors().masterKey(masterKey).flatMap(history -> history.burnAgainst(id, key)));
    }

    /** Whether any author has this master key. */
    public boolean isMasterKey(Hash fingerprint) {
        return store.authors().masterKey(fingerprint).isPresent();
    }

    /** Every author, by id. */
    public void forEachAuthor(Consumer<Author> sink) {
        store.authors().forEach(sink);
    }

    @Override
    public Optional<Author> author(AuthorId id) {
        return store.authors().author(id);
    }

    @Override
    public Optional<Author> authorNamed(String name) {
        return store.authors().authorNamed(name);
    }

    @Override
    public Optional<Author> ownerOf(Hash fingerprint) {
        return store.authors().ownerOf(fingerprint);
    }

    @Override
    public Optional<Withdrawn> withdrawal(AuthorId author, Hash manifest) {
        return store.authors().withdrawal(author, manifest);
    }
}
