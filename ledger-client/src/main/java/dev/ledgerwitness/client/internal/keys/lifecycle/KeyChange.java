package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Identity;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** What a person asks for. The rest of the statement follows from the author's state. */
public sealed interface KeyChange {
    Duration DEFAULT_GRACE = Duration.ofDays(90);

    Statement statement(StatementContext basis);

    /**
     * The statement that this request gave, if {@code author} is what an earlier run of it left. Only one that the
     * rules can never apply again is returned, so it is safe to show to the log, which has its receipt or refuses it.
     */
    Optional<Statement> earlier(StatementContext basis, Author author);

    /** Whether the author is as this request asks, although the rules would take it once more. */
    default boolean isCarriedOut(Author author) {
        return false;
    }

    /** Makes an author. */
    record Pin(NewKey key, Optional<String> name, Version activeFrom) implements KeyChange {
        @Override
        public Statement.Pin statement(StatementContext basis) {
            KeyClaim claim = key.claim(basis.author(), basis.masterKey());
            return new Statement.Pin(basis.origin(), basis.author(), name, basis.masterKey(), claim, activeFrom);
        }

        @Override
        public Optional<Statement> earlier(StatementContext basis, Author author) {
            return author.masterKey().equals(basis.masterKey()) ? Optional.of(statement(basis)) : Optional.empty();
        }
    }

    /** Adds an epoch, by default after the newest. With no grace the old one stays active. */
    record Rotate(
            NewKey key,
            Optional<Integer> fromEpoch,
            Optional<Integer> toEpoch,
            Optional<Version> version,
            Optional<Duration> grace)
            implements KeyChange {
        @Override
        public Statement statement(StatementContext basis) {
            int to =
                    toEpoch.orElseGet(() -> basis.stateOr("--to-epoch").epochs().size());
            return rotation(basis, to);
        }

        private Statement.Rotation rotation(StatementContext basis, int to) {
            return new Statement.Rotation(
                    basis.origin(),
                    basis.author(),
                    basis.nextSequence(),
                    fromEpoch.orElseGet(() -> newestBelow(to, basis.state())),
                    to,
                    key.claim(basis.author(), basis.masterKey()),
                    version,
                    grace);
        }

        /** Delegations and a thief's disowned epochs are passed over, so that the grace is for the owner's own last key. */
        private static int newestBelow(int to, Optional<Author> state) {
            int from = Math.max(0, to - 1);
            List<Epoch> epochs = state.<List<Epoch>>map(Author::epochs).orElse(List.of());
            while (from > 0
                    && from < epochs.size()
                    && (epochs.get(from).disowned() || epochs.get(from).isDelegation())) {
                from--;
            }
            return from;
        }

        @Override
        public Optional<Statement> earlier(StatementContext basis, Author author) {
            Epoch newest = author.newestEpoch();
            Statement.Rotation last = rotation(basis.withSequence(author.sequence()), toEpoch.orElse(newest.number()));
            return newest.number() > 0 && last.key().publicKey().fingerprint().equals(newest.fingerprint())
                    ? Optional.of(last)
                    : Optional.empty();
        }
    }

    /** Adds an epoch for a Sigstore identity, which is described once its author's number is known. */
    record Delegate(
            Function<AuthorId, Identity> identity, String kid, Optional<Instant> expiresAt, Optional<Integer> toEpoch)
            implements KeyChange {
        @Override
        public Statement statement(StatementContext basis) {
            return delegation(
                    basis,
                    toEpoch.orElseGet(() -> basis.stateOr("--to-epoch").epochs().size()));
        }

        private Statement delegation(StatementContext basis, int to) {
            return new Statement.Delegation(
                    basis.origin(),
                    basis.author(),
                    basis.nextSequence(),
                    to,
                    kid,
                    identity.apply(basis.author()),
                    expiresAt);
        }

        @Override
        public Optional<Statement> earlier(StatementContext basis, Author author) {
            return Optional.of(author.newestEpoch())
                    .filter(newest -> newest.fingerprint()
                            .equals(identity.apply(author.id()).fingerprint()))
                    .map(newest -> delegation(basis.withSequence(author.sequence()), toEpoch.orElse(newest.number())));
        }
    }

    /** Starts an epoch's grace. */
    record Deprecate(int epoch, Duration grace) implements KeyChange {
        @Override
        public Statement statement(StatementContext basis) {
            return new Statement.Deprecation(basis.origin(), basis.author(), basis.nextSequence(), epoch, grace);
        }

        @Override
        public Optional<Statement> earlier(StatementContext basis, Author author) {
            return asLastSequenced(this, basis, author, epoch, Epoch.Status.DEPRECATED);
        }
    }

    /** Undoes a deprecation. */
    record Reactivate(int epoch) implements KeyChange {
        @Override
        public Statement statement(StatementContext basis) {
            return new Statement.Reactivation(basis.origin(), basis.author(), basis.nextSequence(), epoch);
        }

        @Override
        public Optional<Statement> earlier(StatementContext basis, Author author) {
            return asLastSequenced(this, basis, author, epoch, Epoch.Status.ACTIVE);
        }
    }

    /** Ends a key for good. Its fingerprint need be given only where the author's state is not at hand. */
    record Revoke(int epoch, Optional<Hash> key, Reason reason, Optional<Version> version, Optional<Cutoff> after)
            implements KeyChange {
        @Override
        public Statement statement(StatementContext basis) {
            return revocation(basis, after.map(cutoff -> cutoff.resolve(basis.present())));
        }

        private Statement revocation(StatementContext basis, Optional<Instant> time) {
            Hash fingerprint = key.orElseGet(
                    () -> basis.stateOr("--key or --fingerprint").epoch(epoch).fingerprint());
            return new Statement.Revocation(basis.origin(), basis.author(), epoch, fingerprint, reason, version, time);
        }

        @Override
        public Optional<Statement> earlier(StatementContext basis, Author author) {
            return Optional.of(revocation(basis, asRecorded(after, author.epoch(epoch))))
                    .filter(statement -> author.revocationIds().contains(statement.id()));
        }
    }

    /** Ends the author for good. */
    record Close(Reason reason, Optional<Cutoff> after) implements KeyChange {
        @Override
        public Statement statement(StatementContext basis) {
            return closure(basis, after.map(cutoff -> cutoff.resolve(basis.present())));
        }

        private Statement closure(StatementContext basis, Optional<Instant> time) {
            return new Statement.Closure(basis.origin(), basis.author(), reason, time);
        }

        @Override
        public Optional<Statement> earlier(StatementContext basis, Author author) {
            Optional<Instant> latest = author.epochs().stream()
                    .flatMap(epoch -> asRecorded(after, epoch).stream())
                    .max(Comparator.naturalOrder());
            return author.closed().map(closed -> closure(basis, latest));
        }
    }

    /** Names the keys that can replace the master key. */
    record NameRecoveryKeys(RecoveryKeys keys) implements KeyChange {
        @Override
        public Statement statement(StatementContext basis) {
            return new Statement.Recovery(basis.origin(), basis.author(), basis.nextSequence(), keys);
        }

        @Override
        public Optional<Statement> earlier(StatementContext basis, Author author) {
            return author.recovery()
                    .filter(held -> held.keys().equals(keys))
                    .map(held -> statement(basis.withSequence(author.sequence())));
        }

        /** Naming the waiting keys again would only start their wait again. */
        @Override
        public boolean isCarriedOut(Author author) {
            return author.recovery().filter(held -> held.keys().equals(keys)).isPresent();
        }
    }

    /** Replaces the master key with the one that signs. Its generation need be given only where no replica is at hand. */
    record Succeed(
            Optional<Integer> generation, Reason reason, Optional<Cutoff> after, Optional<RecoveryKeys> recoveryKeys)
            implements KeyChange {
        @Override
        public Statement statement(StatementContext basis) {
            int next = generation.orElseGet(() -> basis.stateOr("--generation").generation() + 1);
            return succession(basis, next, after.map(cutoff -> cutoff.resolve(basis.present())));
        }

        private Statement succession(StatementContext basis, int number, Optional<Instant> time) {
            return new Statement.Succession(
                    basis.origin(), basis.author(), number, basis.masterKey(), reason, time, recoveryKeys);
        }

        @Override
        public Optional<Statement> earlier(StatementContext basis, Author author) {
            return author.masterKeys()
                    .find(basis.masterKey().fingerprint())
                    .filter(key -> key.generation() > 0)
                    .map(key -> succession(
                            basis,
                            key.generation(),
                            after.flatMap(cutoff -> cutoff.time().or(key::after))));
        }
    }

    /** Rejects packs for good. */
    record Withdraw(Set<Hash> manifests, Reason reason) implements KeyChange {
        @Override
        public Statement statement(StatementContext basis) {
            return new Statement.Withdrawal(
                    basis.origin(), basis.author(), manifests.stream().sorted().toList(), reason);
        }

        @Override
        public Optional<Statement> earlier(StatementContext basis, Author author) {
            return author.newestWithdrawal().map(any -> statement(basis));
        }
    }

    private static Optional<Statement> asLastSequenced(
            KeyChange change, StatementContext basis, Author author, int epoch, Epoch.Status result) {
        return author.sequence() > 0 && author.epoch(epoch).status() == result
                ? Optional.of(change.statement(basis.withSequence(author.sequence())))
                : Optional.empty();
    }

    /** A second run's "now" is later than the first's, which the epoch has on record. */
    private static Optional<Instant> asRecorded(Optional<Cutoff> after, Epoch epoch) {
        return after.flatMap(cutoff -> cutoff.time().or(() -> epoch.revocation().flatMap(Epoch.Revocation::after)));
    }
}
