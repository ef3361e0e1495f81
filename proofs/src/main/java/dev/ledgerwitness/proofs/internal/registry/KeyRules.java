package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.UnknownStatement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.List;
import java.util.Optional;

/** Takes a key entry to its author's next state, or refuses it. The order of the checks decides the code. */
public final class KeyRules {
    public static final String BURN_ADVICE =
            ". To keep a thief from passing --master with authors of its own, pin another author under this master key, and close that one as compromised";

    private KeyRules() {}

    /**
     * Applies an entry of the log called {@code origin}. The caller saves the result; nothing is changed here. A log
     * answers a statement that it already holds with its first receipt, and does not ask.
     *
     * <p>Once an author has an entry that this release cannot read, its later entries pass unchecked, so that a reader
     * can go on. Whoever admits new entries must also call {@link KeyJudge#requireUnderstood} on the result.
     *
     * @throws VerificationException if the entry is refused
     */
    public static Author apply(Registry registry, String origin, KeyEntry entry, Moment at) {
        return apply(registry, origin, entry, at, Optional.empty());
    }

    /** The same. It does not repeat a check of signatures that was made {@code ahead}, if that had the right key. */
    public static Author apply(
            Registry registry, String origin, KeyEntry entry, Moment at, Optional<Authenticated> ahead) {
        Optional<String> stated = entry instanceof SignedStatement signed
                ? Optional.of(signed.statement().origin())
                : ((UnknownStatement) entry).origin();
        if (stated.isPresent() && !stated.get().equals(origin)) {
            throw new VerificationException(
                    Code.WRONG_ORIGIN,
                    "the statement was signed for the log " + Text.quote(stated.get()) + ", and this is "
                            + Text.quote(origin));
        }
        if (entry instanceof SignedStatement signed && signed.statement() instanceof Statement.Pin pin) {
            requireNew(registry, pin);
            authenticate(entry, pin.masterKey(), ahead);
            return applyWithoutSignatures(registry, pin, at);
        }
        Author author = known(registry, entry.author());
        // After an entry that we cannot read, even the master key may be another.
        if (author.unread().isEmpty()) {
            if (entry instanceof SignedStatement signed
                    && signed.statement() instanceof Statement.Succession succession) {
                return succeed(author, signed, succession, at);
            }
            authenticate(entry, author.masterKey(), ahead);
            if (entry instanceof SignedStatement signed) {
                return applyWithoutSignatures(registry, signed.statement(), at);
            }
        }
        // A key that has an owner keeps it, or one author could leave another's key undecided.
        return author.skipping(
                at.index(),
                entry.type(),
                entry.namedKey().filter(key -> registry.ownerOf(key).isEmpty()));
    }

    /**
     * Applies a statement that {@link #apply} accepted in an earlier state of the registry. It verifies no signature
     * again, but refuses those of keys that have been replaced since.
     *
     * @param masterKey that of the author which {@code apply} returned
     */
    public static Author applyVerified(Registry registry, SignedStatement signed, PublicKey masterKey, Moment at) {
        Statement statement = signed.statement();
        if (!(statement instanceof Statement.Pin)) {
            Author author = known(registry, statement.author());
            if (statement instanceof Statement.Succession succession) {
                RecoveryRules.requireApproved(author, succession, signed.recoverySignatures(), verified -> true, at);
            } else if (!author.masterKey().equals(masterKey)) {
                throw Authenticated.notSignedBy(author.id(), author.masterKey());
            }
        }
        return applyWithoutSignatures(registry, statement, at);
    }

    /**
     * Applies once more an entry that {@link #apply} has accepted, to the state that its author was in then.
     *
     * @param addedKey whether the entry gave its author a key that nobody had
     */
    public static Author replay(Optional<Author> before, Leaf leaf, boolean addedKey) {
        if (!(leaf.entry() instanceof KeyEntry entry)) {
            throw new FormatException("entry " + leaf.index() + " is not a key entry");
        }
        if (entry instanceof SignedStatement signed
                && before.flatMap(Author::unread).isEmpty()) {
            return applyWithoutSignatures(Registry.of(before), signed.statement(), Moment.of(leaf));
        }
        return known(Registry.of(before), entry.author())
                .skipping(leaf.index(), entry.type(), entry.namedKey().filter(key -> addedKey));
    }

    /** What a statement would do if it were rightly signed: for a dry run, or a file that is trusted as it stands. */
    public static Author applyWithoutSignatures(Registry registry, Statement statement, Moment at) {
        if (statement instanceof Statement.Pin pin) {
            requireNew(registry, pin);
            requireNoOtherOwner(
                    registry,
                    pin.author(),
                    pin.key().kid(),
                    pin.key().publicKey().fingerprint());
            Epoch first = Epoch.active(0, pin.key(), at, pin.activeFromVersion());
            return Author.of(pin.author(), pin.name(), pin.masterKey(), List.of(first));
        }
        Author author = known(registry, statement.author());
        KeyJudge.requireUnderstood(author);
        if (statement instanceof Statement.Sequenced sequenced) {
            requireNext(author, sequenced);
        }
        if (statement instanceof Statement.Rotation rotation) {
            return rotate(registry, author, rotation, at);
        } else if (statement instanceof Statement.Delegation delegation) {
            return delegate(registry, author, delegation, at);
        } else if (statement instanceof Statement.Deprecation deprecation) {
            Epoch epoch = inStatus(author, deprecation.epoch(), Epoch.Status.ACTIVE, "deprecated");
            return author.sequenced(author.epochs().replacing(epoch.deprecated(at, deprecation.grace())));
        } else if (statement instanceof Statement.Reactivation reactivation) {
            Epoch epoch = inStatus(author, reactivation.epoch(), Epoch.Status.DEPRECATED, "reactivated");
            return author.sequenced(author.epochs().replacing(epoch.reactivated(at)));
        } else if (statement instanceof Statement.Revocation revocation) {
            return revoke(author, revocation, at);
        } else if (statement instanceof Statement.Recovery recovery) {
            return RecoveryRules.name(author, recovery, at).sequenced(author.epochs());
        } else if (statement instanceof Statement.Succession succession) {
            return RecoveryRules.succeed(author, succession, at);
        } else if (statement instanceof Statement.Withdrawal withdrawal) {
            return withdraw(registry, author, withdrawal, at);
        }
        return close(author, (Statement.Closure) statement, at);
    }

    private static Author known(Registry registry, AuthorId id) {
        return registry.author(id)
                .orElseThrow(() -> new VerificationException(Code.UNKNOWN_AUTHOR, "author " + id + " is not pinned"));
    }

    private static void requireNew(Registry registry, Statement.Pin pin) {
        if (registry.author(pin.author()).isPresent()) {
            throw new VerificationException(
                    Code.AUTHOR_EXISTS,
                    "author " + pin.author() + " is already pinned; rotate to give it a new key, or choose another id");
        }
        Optional<Author> namesake = pin.name().flatMap(registry::authorNamed);
        if (namesake.isPresent()) {
            throw new VerificationException(
                    Code.NAME_TAKEN, "the name belongs to " + namesake.get().label() + "; choose another");
        }
    }

    private static void authenticate(KeyEntry entry, PublicKey masterKey, Optional<Authenticated> ahead) {
        if (ahead.isEmpty() || !ahead.get().covers(entry, masterKey)) {
            Authenticated.check(entry, masterKey);
        }
    }

    private static Author succeed(Author author, SignedStatement signed, Statement.Succession succession, Moment at) {
        if (!signed.isSignedBy(succession.masterKey())) {
            throw new VerificationException(
                    Code.BAD_SIGNATURE,
                    "the succession is not signed by its new master key, "
                            + succession.masterKey().fingerprint());
        }
        RecoveryRules.requireApproved(
                author, succession, signed.recoverySignatures(), signature -> signature.isFor(succession), at);
        return RecoveryRules.succeed(author, succession, at);
    }

    static void requireOpen(Author author) {
        if (author.closed().isPresent()) {
            throw new VerificationException(
                    Code.AUTHOR_CLOSED, author.label() + " is closed for good; pin a new author instead");
        }
    }

    private static void requireNext(Author author, Statement.Sequenced statement) {
        requireOpen(author);
        long next = author.sequence() + 1L;
        if (statement.sequence() != next) {
            throw new VerificationException(
                    Code.BAD_SEQUENCE,
                    "the next sequence number of " + author.label() + " is " + next + ", not " + statement.sequence()
                            + "; sync, and sign the statement again");
        }
    }

    private static void requireNoOtherOwner(Registry registry, AuthorId author, String kid, Hash key) {
        Optional<Author> owner = registry.ownerOf(key);
        if (owner.isPresent() && !owner.get().id().equals(author)) {
            throw new VerificationException(
                    Code.KEY_IN_USE,
                    "the key given as " + kid + " belongs to " + owner.get().label() + "; generate a new one");
        }
    }

    private static Author rotate(Registry registry, Author author, Statement.Rotation rotation, Moment at) {
        // A disowned epoch does not count, or a thief could use the versions up.
        int newest = author.epochs().newestOwnedKey().map(Epoch::number).orElse(0);
        Version lowest = lowestStart(author);
        Optional<Version> version = rotation.effectiveFromVersion();
        requireNextEpoch(author, rotation.toEpoch());
        Epoch from = author.epoch(rotation.fromEpoch());
        if (version.isPresent() && from.number() < newest) {
            throw new VerificationException(
                    Code.BAD_EPOCH,
                    "a rotation at a version starts from the newest epoch, " + newest + ", not " + from.number());
        }
        Version start = version.orElse(lowest);
        if (start.isBelow(lowest)) {
            throw new VerificationException(
                    Code.BAD_VERSION,
                    "version " + start + " is below " + lowest + ", where epoch " + newest + " starts");
        }
        Epoch added = Epoch.active(rotation.toEpoch(), rotation.key(), at, start);
        requireUnused(registry, author, added);

        Epochs epochs = author.epochs();
        if (rotation.grace().isPresent() && from.status() == Epoch.Status.ACTIVE) {
            epochs = epochs.replacing(from.deprecated(at, rotation.grace().get()));
        }
        if (version.isPresent()) {
            epochs = epochs.endingBy(start);
        }
        return author.sequenced(epochs.plus(added));
    }

    private static Author delegate(Registry registry, Author author, Statement.Delegation delegation, Moment at) {
        requireNextEpoch(author, delegation.toEpoch());
        Epoch added = Epoch.delegated(delegation, at, lowestStart(author));
        requireUnused(registry, author, added);
        return author.sequenced(author.epochs().plus(added));
    }

    private static Version lowestStart(Author author) {
        return author.epochs()
                .newestOwnedKey()
                .map(epoch -> epoch.window().from())
                .orElse(Version.ZERO);
    }

    private static void requireNextEpoch(Author author, int number) {
        if (number != author.epochs().size()) {
            throw new VerificationException(
                    Code.BAD_EPOCH,
                    "the next epoch of " + author.label() + " is "
                            + author.epochs().size() + ", not " + number);
        }
    }

    private static void requireUnused(Registry registry, Author author, Epoch added) {
        if (author.epochs().hasKid(added.kid())) {
            throw new VerificationException(
                    Code.KID_IN_USE, author.label() + " has already used the kid " + added.kid() + "; choose another");
        }
        requireNoOtherOwner(registry, author.id(), added.kid(), added.fingerprint());
        Optional<Epoch> holder =
                author.newestEpochHolding(added.fingerprint()).filter(epoch -> epoch.status() != Epoch.Status.REVOKED);
        if (holder.isPresent()) {
            throw new VerificationException(
                    Code.KEY_IN_USE,
                    "epoch " + holder.get().number() + " of " + author.label()
                            + (added.isDelegation()
                                    ? " is delegated to this identity already, and is not revoked"
                                    : " holds this key and is not revoked; generate a new key"));
        }
    }

    private static Epoch inStatus(Author author, int number, Epoch.Status required, String change) {
        Epoch epoch = author.epoch(number);
        if (epoch.status() != required) {
            throw new VerificationException(
                    Code.BAD_TRANSITION,
                    "epoch " + number + " of " + author.label() + " is "
                            + epoch.status().wireName() + "; only one that is " + required.wireName() + " can be "
                            + change);
        }
        return epoch;
    }

    private static Author revoke(Author author, Statement.Revocation statement, Moment at) {
        Epoch named = author.epoch(statement.epoch());
        if (!named.fingerprint().equals(statement.keyFingerprint())) {
            throw new VerificationException(
                    Code.BAD_EPOCH,
                    "epoch " + named.number() + " of " + author.label() + " holds the key " + named.fingerprint()
                            + ", not " + statement.keyFingerprint());
        }
        Epoch.Revocation revocation = new Epoch.Revocation(at, statement.reason(), statement.after());
        Epoch revoked = statement
                .effectiveFromVersion()
                .map(named::endingBy)
                .orElse(named)
                .revoked(revocation);
        boolean changes = !revoked.equals(named)
                || author.newestEpochHolding(named.fingerprint()).orElseThrow().isChangedBy(revocation);
        if (!changes || author.revocationIds().contains(statement.id())) {
            throw changesNothing("epoch " + named.number() + " of " + author.label() + " is already revoked", "");
        }
        return author.revoked(
                author.epochs().revoking(named.fingerprint(), revocation).replacing(revoked), statement.id());
    }

    private static Author close(Author author, Statement.Closure statement, Moment at) {
        Epoch.Revocation revocation = new Epoch.Revocation(at, statement.reason(), statement.after());
        boolean stolen = statement.reason() == Reason.COMPROMISED;
        RecoveryRules.requireNoneInEffect(
                author,
                at,
                stolen
                        ? "close it; have their custodians replace the stolen key with a succession. If those keys are a thief's, the author is lost"
                                + BURN_ADVICE
                        : "close it; first give them up with a succession");
        // Only revocations count as a change. Readers of release 1.0 know no burning or disowning, and would accuse the
        // log.
        if (author.closed().isPresent() && author.epochs().stream().noneMatch(epoch -> epoch.isChangedBy(revocation))) {
            throw changesNothing(author.label() + " is already closed", stolen ? BURN_ADVICE : "");
        }
        Epochs.Closure closure =
                new Epochs.Closure(revocation, statement.after().filter(time -> stolen));
        return author.with(
                author.masterKeys().closedBy(statement, at), author.epochs().closedBy(closure));
    }

    private static Author withdraw(Registry registry, Author author, Statement.Withdrawal statement, Moment at) {
        if (statement.manifests().stream()
                .allMatch(manifest -> registry.withdrawal(author.id(), manifest).isPresent())) {
            throw new VerificationException(
                    Code.BAD_TRANSITION,
                    author.label() + " has already withdrawn every pack that this statement lists");
        }
        return author.withdrawing(new Author.Withdrawal(new Withdrawn(at, statement.reason()), statement.manifests()));
    }

    private static VerificationException changesNothing(String state, String advice) {
        return new VerificationException(
                Code.BAD_TRANSITION,
                state + ", and this statement gives no earlier cut-off and no graver reason" + advice);
    }
}
