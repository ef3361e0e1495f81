package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Version;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One operational key of an author, with all that has happened to it.
 *
 * @param deprecations oldest first; past ones stay, since a pack is judged as of its own place in the log
 */
public record Epoch(
        int number,
        String kid,
        PublicKey key,
        Moment added,
        Optional<Instant> expiresAt,
        Window window,
        List<Deprecation> deprecations,
        Optional<Revocation> revocation) {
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
    public record Deprecation(Moment since, Instant graceEnd, Optional<Moment> reactivated) {
        boolean covers(long index) {
            return since.index() < index
                    && reactivated.map(end -> index <= end.index()).orElse(true);
        }
    }

    /** The first revocation's moment, with the gravest reason and the earliest cut-off given since. */
    public record Revocation(Moment since, Reason reason, Optional<Instant> after) {
        Revocation merge(Revocation later) {
            return new Revocation(
                    since,
                    later.reason == Reason.COMPROMISED ? Reason.COMPROMISED : reason,
                    Stream.concat(after.stream(), later.after.stream()).min(Comparator.naturalOrder()));
        }
    }

    public Epoch {
        deprecations = List.copyOf(deprecations);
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
            if (deprecations.get(i).covers(index)) {
                return Optional.of(deprecations.get(i));
            }
        }
        return Optional.empty();
    }

    Epoch endingBy(Version limit) {
        return new Epoch(number, kid, key, added, expiresAt, window.endingBy(limit), deprecations, revocation);
    }

    Epoch deprecated(Moment at, Duration grace) {
        List<Deprecation> spells = new ArrayList<>(deprecations);
        spells.add(new Deprecation(at, at.time().plus(grace), Optional.empty()));
        return new Epoch(number, kid, key, added, expiresAt, window, spells, revocation);
    }

    Epoch reactivated(Moment at) {
        List<Deprecation> spells = new ArrayList<>(deprecations);
        Deprecation open = spells.remove(spells.size() - 1);
        spells.add(new Deprecation(open.since(), open.graceEnd(), Optional.of(at)));
        return new Epoch(number, kid, key, added, expiresAt, window, spells, revocation);
    }

    Epoch revoked(Revocation next) {
        Revocation merged = revocation.map(first -> first.merge(next)).orElse(next);
        return new Epoch(number, kid, key, added, expiresAt, window, deprecations, Optional.of(merged));
    }
}
