package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * An author's recovery keys.
 *
 * @param named the recovery or the succession that gave them
 * @param waitEnd present if they were named late, and take effect only then
 */
public record Recovery(RecoveryKeys keys, Moment named, Optional<Instant> waitEnd) {
    /** Recovery keys that are named this long after the pin, or later, are late. */
    public static final Duration PROMPT = Duration.ofHours(1);

    /** How long late ones wait, so that an owner can close an author whose stolen master key named them. */
    public static final Duration WAIT = Duration.ofDays(7);

    /** The keys that a {@code recovery} statement names at a moment. */
    public static Recovery named(RecoveryKeys keys, Moment pinned, Moment at) {
        boolean late = !at.time().isBefore(pinned.time().plus(PROMPT));
        return new Recovery(keys, at, late ? Optional.of(at.time().plus(WAIT)) : Optional.empty());
    }

    public boolean isInEffect(Instant time) {
        return waitEnd.filter(time::isBefore).isEmpty();
    }
}
