package dev.ledgerwitness.proofs.entry;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.internal.Names;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;

/** A change to an author's keys, for one log. Later releases may add kinds. */
public sealed interface Statement {
    /** The longest grace that a statement may give: ten years of 365 days. */
    Duration MAX_GRACE = Duration.ofDays(3650);

    /** The name of this kind in JSON. */
    String type();

    String origin();

    AuthorId author();

    /** The key that this statement adds. */
    default Optional<KeyClaim> newKey() {
        return Optional.empty();
    }

    /** The statement's identity: the digest of its canonical form. */
    default Hash id() {
        return Hash.sha256(StatementJson.write(this).canonical());
    }

    /** A statement that could be replayed if it did not count. Revocations and closures never lose a race instead. */
    sealed interface Sequenced extends Statement {
        /** Counts the author's sequenced statements, from 1. */
        int sequence();
    }

    /** Makes an author, with epoch 0. */
    record Pin(
            String origin,
            AuthorId author,
            Optional<String> name,
            PublicKey masterKey,
            KeyClaim key,
            Version activeFromVersion)
            implements Statement {
        public Pin {
            name = name.map(Names::author);
        }

        @Override
        public String type() {
            return "pin";
        }

        @Override
        public Optional<KeyClaim> newKey() {
            return Optional.of(key);
        }
    }

    /** Adds an epoch. With a grace it deprecates {@code fromEpoch}; with a version it closes the earlier windows. */
    record Rotation(
            String origin,
            AuthorId author,
            int sequence,
            int fromEpoch,
            int toEpoch,
            KeyClaim key,
            Optional<Version> effectiveFromVersion,
            Optional<Duration> grace)
            implements Sequenced {
        public Rotation {
            requireCounts(sequence, fromEpoch, toEpoch);
            grace.ifPresent(Statement::requireGrace);
        }

        @Override
        public String type() {
            return "rotation";
        }

        @Override
        public Optional<KeyClaim> newKey() {
            return Optional.of(key);
        }
    }

    /** Adds an epoch that an identity holds, where a rotation's is held by a key. */
    record Delegation(
            String origin,
            AuthorId author,
            int sequence,
            int toEpoch,
            String kid,
            Identity identity,
            Optional<Instant> expiresAt)
            implements Sequenced {
        public Delegation {
            requireCounts(sequence, toEpoch);
            kid = Names.kid(kid);
            expiresAt = expiresAt.map(time -> time.truncatedTo(ChronoUnit.MILLIS));
            if (!identity.author().equals(author)) {
                throw new FormatException(
                        "the identity is described for author " + identity.author() + ", not " + author);
            }
        }

        @Override
        public String type() {
            return "delegation";
        }
    }

    /** Leaves an epoch usable only for a grace period. */
    record Deprecation(String origin, AuthorId author, int sequence, int epoch, Duration grace) implements Sequenced {
        public Deprecation {
            requireCounts(sequence, epoch);
            requireGrace(grace);
        }

        @Override
        public String type() {
            return "deprecation";
        }
    }

    /** Makes a deprecated epoch active again. */
    record Reactivation(String origin, AuthorId author, int sequence, int epoch) implements Sequenced {
        public Reactivation {
            requireCounts(sequence, epoch);
        }

        @Override
        public String type() {
            return "reactivation";
        }
    }

    /** Ends a key for good. With {@code after} it also reaches back over packs anchored at or after that time. */
    record Revocation(
            String origin,
            AuthorId author,
            int epoch,
            Hash keyFingerprint,
            Reason reason,
            Optional<Version> effectiveFromVersion,
            Optional<Instant> after)
            implements Statement {
        public Revocation {
            requireCounts(epoch);
            after = after.map(time -> time.truncatedTo(ChronoUnit.MILLIS));
        }

        @Override
        public String type() {
            return "revocation";
        }
    }

    /** Revokes every epoch and ends the author: the answer to a stolen master key that cannot be replaced. */
    record Closure(String origin, AuthorId author, Reason reason, Optional<Instant> after) implements Statement {
        public Closure {
            after = after.map(time -> time.truncatedTo(ChronoUnit.MILLIS));
        }

        @Override
        public String type() {
            return "closure";
        }
    }

    /** Names the keys that can replace the master key. Once they are in effect, only a succession can change them. */
    record Recovery(String origin, AuthorId author, int sequence, RecoveryKeys keys) implements Sequenced {
        public Recovery {
            requireCounts(sequence);
            if (keys.isEmpty()) {
                throw new FormatException("recovery_keys: expected at least one; only a succession can give them up");
            }
        }

        @Override
        public String type() {
            return "recovery";
        }
    }

    /**
     * Replaces the master key. The new one signs it, and so do enough recovery keys.
     *
     * @param generation counts the author's successions from 1. It is no sequence number, which a thief could use up
     * @param after the epochs that were added at or after this time are disowned
     * @param recoveryKeys those that hold from now on, if they change
     */
    record Succession(
            String origin,
            AuthorId author,
            int generation,
            PublicKey masterKey,
            Reason reason,
            Optional<Instant> after,
            Optional<RecoveryKeys> recoveryKeys)
            implements Statement {
        public Succession {
            if (generation < 0) {
                throw new FormatException("a generation cannot be negative, as " + generation + " is");
            }
            after = after.map(time -> time.truncatedTo(ChronoUnit.MILLIS));
        }

        @Override
        public String type() {
            return "succession";
        }
    }

    /**
     * Rejects packs for good, if their key is this author's.
     *
     * @param manifests each one's {@link Anchor#manifest}, in ascending order with no repeat
     */
    record Withdrawal(String origin, AuthorId author, List<Hash> manifests, Reason reason) implements Statement {
        public static final int MAX_MANIFESTS = 200;

        public Withdrawal {
            manifests = Digests.ascending("manifests", manifests, 1, MAX_MANIFESTS);
        }

        @Override
        public String type() {
            return "withdrawal";
        }
    }

    private static void requireCounts(int... counts) {
        for (int count : counts) {
            if (count < 0) {
                throw new FormatException("an epoch or sequence number cannot be negative, as " + count + " is");
            }
        }
    }

    private static void requireGrace(Duration grace) {
        if (grace.isNegative() || grace.compareTo(MAX_GRACE) > 0 || grace.toNanosPart() != 0) {
            throw new FormatException("a grace is a whole number of seconds from 0 to " + MAX_GRACE.toSeconds());
        }
    }
}
