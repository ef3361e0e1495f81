package dev.ledgerwitness.client.internal.monitor;

import dev.ledgerwitness.client.internal.evidence.Checks;
import dev.ledgerwitness.client.internal.evidence.Fault;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.Leaf;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A verified leaf as far as it can be checked by itself, which any thread may do. With neither a leaf nor a fault, it
 * is of a later format.
 */
record Reading(long index, Optional<Leaf> leaf, List<Fault> faults) {
    static Reading of(long index, byte[] bytes) {
        List<Fault> faults = new ArrayList<>(0);
        try {
            return new Reading(index, Checks.read(index, bytes, faults::add), faults);
        } catch (LedgerException laterFormat) {
            return new Reading(index, Optional.empty(), List.of());
        }
    }

    boolean isOfALaterFormat() {
        return leaf.isEmpty() && faults.isEmpty();
    }
}
