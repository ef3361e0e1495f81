package dev.ledgerwitness.fuzz;

import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.List;

/** Leaves, of known and unknown types. */
final class LeafTarget implements Target {
    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        List<byte[]> leaves = Fixtures.both(
                fixtures.lines("leaves.jsonl"), fixtures.recovery().lines("leaves.jsonl"));
        return Fixtures.both(leaves, Fixtures.texts(Text.utf8(leaves.get(1)).replace("\"pin\"", "\"handover\"")));
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> Leaf.parse(input))
                .ifPresent(leaf -> Checks.requireEqual(
                        input,
                        Leaf.of(leaf.index(), leaf.loggedAt(), leaf.prevKeyEntry(), leaf.entry())
                                .bytes(),
                        "the leaf rebuilt from its parts"));
    }
}
