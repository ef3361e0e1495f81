package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.pcollections.TreePVector;

/**
 * One operational key or delegated identity of an author, with all that has happened to it.
 *
 * @param deprecations oldest first; past ones stay, since a pack is judged as of its own place in the log
 * @param disowned whether a thief may have added this epoch, so that nothing its key anchored is the author's
 */
public record Epoch(
        int number,
        String kid,
        EpochKey key,
        Moment added,
        Optional<Instant> expiresAt,
        Window window,
        List<Deprecation> deprecations,
        Optional<Revocation> revocation,
        boolean disowned) {

    /** An epoch's state today. */
    public enum Status {
        ACTIVE,
        DEPRECATED,
        REVOKED;

        public String wireName() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** A spell of deprecation, which a reactivation ends. */
    public record Deprecation(Moment since, Instant graceEnd, Optional<Moment> reactivated) {}

    /** The first revocation's moment, with the gravest reason and the earliest cut-off given since. */
    public record Revocation(Moment since, Reason reason, Optional<Instant> after) {
        Revocation merge(Revocation later) {
            return new Revocation(
                    since,
                    later.reason == Reason.COMPROMISED ? Reason.COMPROMISED : reason,
                    Moment.earlier(after, later.after));
        }
    }

    public Epoch {
        deprecations = TreePVector.from(deprecations);
    }

    /** An epoch with a key, which is not disowned. */
    public Epoch(
            int number,
            String kid,
            PublicKey key,
            Moment added,
            Optional<Instant> expiresAt,
            Window window,
            List<Deprecation> deprecations,
            Optional<Revocation> revocation) {
        this(number, kid, new EpochKey.Ed25519(key), added, expiresAt, window, deprecations, revocation, false);
    }

    static Epoch active(int number, KeyClaim claim, Moment added, Version from) {
        return new Epoch(
                number,
                claim.kid(),
                claim.publicKey(),
                added,
                claim.expiresAt(),
                Window.startingAt(from),
                List.of(),
                Optional.empty());
    }

    static Epoch delegated(Statement.Delegation delegation, Moment added, Version from) {
        return new Epoch(
                delegation.toEpoch(),
                delegation.kid(),
                new EpochKey.Delegated(delegation.identity()),
                added,
                delegation.expiresAt(),
                Window.startingAt(from),
                List.of(),
                Optional.empty(),
                false);
    }

    public boolean isDelegation() {
        return key instanceof EpochKey.Delegated;
    }

    /** For messages. */
    public String noun() {
        return isDelegation() ? "identity" : "key";
    }

    /** {@code key ci}, or {@code identity release}. */
    public String label() {
        return noun() + " " + kid;
    }

    /** The same epoch in another place, for a file that has fewer. */
    public Epoch movedTo(int place, Window versions) {
        return new Epoch(place, kid, key, added, expiresAt, versions, deprecations, revocation, disowned);
    }

    public Hash fingerprint() {
        return key.fingerprint();
    }

    public Status status() {
        if (revocation.isPresent()) {
            return Status.REVOKED;
        }
        return deprecationAt(Long.MAX_VALUE).isPresent() ? Status.DEPRECATED : Status.ACTIVE;
    }

    /** The deprecation in force for an entry at this index. */
    public Optional<Deprecation> deprecationAt(long index) {
        for (int i = deprecations.size() - 1; i >= 0; i--) {
            Deprecation spell = deprecations.get(i);
            if (spell.since().index() < index) {
                boolean ended =
                        spell.reactivated().filter(end -> end.index() < index).isPresent();
                return ended ? Optional.empty() : Optional.of(spell);
            }
        }
        return Optional.empty();
    }

    /** The time from which all that the key anchored is rejected. */
    public Optional<Instant> cutOff() {
        return revocation.flatMap(Revocation::after);
    }

    /** Whether this later state of an epoch may reject anchors that an earlier state accepts. */
    public boolean reachesFurtherBackThan(Epoch earlier) {
        return !window.equals(earlier.window) || !cutOff().equals(earlier.cutOff()) || disowned != earlier.disowned;
    }

    Epoch endingBy(Version limit) {
        return new Epoch(
                number, kid, key, added, expiresAt, window.endingBy(limit), deprecations, revocation, disowned);
    }

    Epoch deprecated(Moment at, Duration grace) {
        return with(TreePVector.from(deprecations)
                .plus(new Deprecation(at, at.time().plus(grace), Optional.empty())));
    }

    Epoch reactivated(Moment at) {
        int last = deprecations.size() - 1;
        Deprecation open = deprecations.get(last);
        return with(TreePVector.from(deprecations)
                .with(last, new Deprecation(open.since(), open.graceEnd(), Optional.of(at))));
    }

    private Epoch with(List<Deprecation> spells) {
        return new Epoch(number, kid, key, added, expiresAt, window, spells, revocation, disowned);
    }

    boolean isChangedBy(Revocation next) {
        return revocation.map(first -> !first.merge(next).equals(first)).orElse(true);
    }

    Epoch revoked(Revocation next) {
        Revocation merged = revocation.map(first -> first.merge(next)).orElse(next);
        return new Epoch(number, kid, key, added, expiresAt, window, deprecations, Optional.of(merged), disowned);
    }

    Epoch disown() {
        return new Epoch(number, kid, key, added, expiresAt, window, deprecations, revocation, true);
    }
}
