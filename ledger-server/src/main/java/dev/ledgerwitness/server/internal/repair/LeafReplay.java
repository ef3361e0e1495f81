package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.time.Instant;
import java.util.Optional;

/** Admits leaves again, in order, by every rule that first admitted them. */
final class LeafReplay {
    /** A leaf, and the state in which it leaves its author if it is a key entry. */
    record Step(Leaf leaf, Optional<Author> changed) {}

    private final String origin;
    private long index;
    private Instant time = Instant.MIN;
    private Optional<LeafRef> keyEntry = Optional.empty();

    LeafReplay(String origin) {
        this.origin = origin;
    }

    /** {@code registry} holds what the steps so far have given. */
    Step next(byte[] bytes, Registry registry) {
        try {
            Leaf leaf = Leaf.parse(bytes);
            if (leaf.index() != index
                    || !leaf.prevKeyEntry().equals(keyEntry)
                    || leaf.loggedAt().isBefore(time)) {
                throw new FormatException("its index, time or prev_key_entry does not follow from the entry before it");
            }
            Optional<Author> changed = Optional.empty();
            if (leaf.entry() instanceof KeyEntry entry) {
                changed = Optional.of(KeyRules.apply(registry, origin, entry, Moment.of(leaf)));
                KeyJudge.requireUnderstood(changed.get());
            } else {
                KeyJudge.judge(registry, (Anchor) leaf.entry(), Moment.of(leaf));
            }
            index++;
            time = leaf.loggedAt();
            keyEntry = leaf.newestKeyEntry();
            return new Step(leaf, changed);
        } catch (FormatException | VerificationException e) {
            throw new FormatException("entry " + index + " is not valid: " + e.getMessage());
        }
    }

    Instant time() {
        return time;
    }
}
