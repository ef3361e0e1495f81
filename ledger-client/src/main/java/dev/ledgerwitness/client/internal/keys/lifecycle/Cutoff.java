package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.time.Instant;
import java.util.Optional;

/** The time from which a revocation rejects anchors, or a succession disowns keys: a given one, or else the present. */
public record Cutoff(Optional<Instant> time) {
    public static final Cutoff NOW = new Cutoff(Optional.empty());

    public static Cutoff at(Instant time) {
        return new Cutoff(Optional.of(time));
    }

    Instant resolve(ReconciledTime present) {
        if (time.isPresent() && time.get().isAfter(present.latest())) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "--after " + time.get() + " is in the future, and the change takes effect at once; give the time"
                            + " of the leak, or now. To end a key later, deprecate it with a grace");
        }
        return time.orElse(present.now());
    }
}
