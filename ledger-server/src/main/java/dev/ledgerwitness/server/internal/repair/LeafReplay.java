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
import dev.ledgerwitness.server.internal.store.Batch;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Admits leaves again, in order, by every rule that first admitted them. A log with a damaged index can sign a leaf that
 * breaks one. That cannot be taken back, so it is only a warning, and the leaf changes no author, as in a monitor.
 */
public final class LeafReplay {
    /** A leaf, and the state in which it leaves its author if it is a valid key entry. */
    record Step(Leaf leaf, Optional<Author> changed) {}

    private static final int MAX_WARNINGS = 20;

    private final String origin;
    private final List<String> warnings = new ArrayList<>();
    private long unlisted;
    private long index;
    private Instant time = Instant.MIN;
    private Optional<LeafRef> keyEntry = Optional.empty();

    LeafReplay(String origin) {
        this.origin = origin;
    }

    /** Goes on from a store's last entry, which was logged at {@code time} or earlier. */
    public static LeafReplay onto(Batch next, String origin, Instant time) {
        LeafReplay replay = new LeafReplay(origin);
        replay.index = next.size();
        replay.time = time;
        replay.keyEntry = next.newestKeyEntry();
        return replay;
    }

    /** Adds the next leaf to a batch of the store that holds the steps so far. */
    public Leaf append(byte[] bytes, Batch batch) {
        Step step = next(bytes, batch.registry());
        batch.find(step.leaf().entry())
                .ifPresent(first -> repeated(first.index(), step.leaf().index()));
        batch.append(step.leaf(), step.changed());
        return step.leaf();
    }

    /** {@code registry} holds what the steps so far have given. */
    Step next(byte[] bytes, Registry registry) {
        Leaf leaf = parse(bytes);
        if (!leaf.prevKeyEntry().equals(keyEntry) || leaf.loggedAt().isBefore(time)) {
            invalid("its time or prev_key_entry does not follow from the entry before it");
        }
        Optional<Author> changed = admit(leaf, registry);
        index++;
        time = leaf.loggedAt().isAfter(time) ? leaf.loggedAt() : time;
        keyEntry = leaf.newestKeyEntry();
        return new Step(leaf, changed);
    }

    private Leaf parse(byte[] bytes) {
        try {
            Leaf leaf = Leaf.parse(bytes);
            if (leaf.index() != index) {
                throw new FormatException("it gives its index as " + leaf.index());
            }
            return leaf;
        } catch (FormatException e) {
            throw new FormatException("entry " + index + " is not valid: " + e.getMessage());
        }
    }

    private Optional<Author> admit(Leaf leaf, Registry registry) {
        Optional<Author> changed = Optional.empty();
        try {
            if (leaf.entry() instanceof KeyEntry entry) {
                changed = Optional.of(KeyRules.apply(registry, origin, entry, Moment.of(leaf)));
            } else {
                KeyJudge.judge(registry, (Anchor) leaf.entry(), Moment.of(leaf));
            }
        } catch (VerificationException e) {
            invalid(e.getMessage());
        }
        changed.ifPresent(KeyJudge::requireUnderstood);
        return changed;
    }

    private void invalid(String why) {
        warn("entry " + index + " should have been refused, and monitors will report it: " + why);
    }

    /** Notes that two entries hold the same manifest or statement. */
    void repeated(long one, long other) {
        warn("entry " + Math.max(one, other) + " repeats entry " + Math.min(one, other)
                + "; both stay in the log, and their receipts hold");
    }

    private void warn(String warning) {
        if (warnings.size() < MAX_WARNINGS) {
            warnings.add(warning);
        } else {
            unlisted++;
        }
    }

    /** They are true of the log only once the leaves are known to give a signed root. */
    public List<String> warnings() {
        return unlisted == 0
                ? List.copyOf(warnings)
                : Stream.concat(warnings.stream(), Stream.of("and " + unlisted + " more like these"))
                        .toList();
    }

    /** The latest time of any leaf so far. */
    Instant time() {
        return time;
    }
}
