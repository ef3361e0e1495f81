package dev.ledgerwitness.proofs.entry;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import java.util.List;

/** A set of digests is signed as a sorted list, so that it has only one spelling. */
final class Digests {
    private Digests() {}

    /** An immutable copy of a member's list, which must be strictly ascending and within its bounds. */
    static List<Hash> ascending(String member, List<Hash> digests, int least, int most) {
        List<Hash> copy = List.copyOf(digests);
        if (copy.size() < least || copy.size() > most) {
            throw new FormatException(member + ": expected " + least + " to " + most + ", and found " + copy.size());
        }
        for (int i = 1; i < copy.size(); i++) {
            if (copy.get(i - 1).compareTo(copy.get(i)) >= 0) {
                throw new FormatException(member + ": expected ascending order with no repeat");
            }
        }
        return copy;
    }
}
