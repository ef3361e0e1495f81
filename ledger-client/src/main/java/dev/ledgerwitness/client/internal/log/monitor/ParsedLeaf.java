package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.log.evidence.Fault;
import dev.ledgerwitness.client.internal.log.evidence.LogInvariants;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.Leaf;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A verified leaf as far as it can be checked by itself, which any thread may do. With neither a leaf nor a fault, it
 * is of a later format.
 */
record ParsedLeaf(long index, Optional<Leaf> leaf, List<Fault> faults) {
    static ParsedLeaf of(long index, byte[] bytes) {
        List<Fault> faults = new ArrayList<>(0);
        try {
            return new ParsedLeaf(index, LogInvariants.read(index, bytes, faults::add), faults);
        } catch (LedgerException laterFormat) {
            return new ParsedLeaf(index, Optional.empty(), List.of());
        }
    }

    boolean isOfALaterFormat() {
        return leaf.isEmpty() && faults.isEmpty();
    }
}
