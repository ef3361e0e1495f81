package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** The daily limit on an author's successions. No other statement counts against it, so a master key cannot use it up. */
final class SuccessionRate {
    /** Few, since each one renews the author's allowance of other statements. */
    static final int PER_DAY = 10;

    private SuccessionRate() {}

    /** When the succession that leaves an author in this state would be within the limit, if it is not yet. */
    static Optional<Instant> heldUntil(Author after) {
        int oldest = after.generation() - PER_DAY;
        if (oldest < 1) {
            return Optional.empty();
        }
        Instant free = after.masterKeys().all().get(oldest).since().time().plus(Duration.ofDays(1));
        return Optional.of(free).filter(after.masterKeys().present().since().time()::isBefore);
    }

    static void requireWithin(Author after) {
        Optional<Instant> free = heldUntil(after);
        if (free.isPresent()) {
            throw new LedgerException(
                    Code.RATE_LIMITED,
                    after.label() + " has reached the limit of " + PER_DAY + " successions a day; try again at "
                            + Timestamps.format(free.get()));
        }
    }
}
