package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.log.source.RawLeaf;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.MemoryRegistry;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * An anchored pack that a change rejects, and that its owner must sign again if it is genuine.
 *
 * @param code the rule that rejects it
 */
public record InvalidatedAnchor(Moment anchored, Anchor anchor, Code code) {
    /**
     * Judges the author's anchors before and after, oldest first. For a change that had been made already, it gives all
     * that stand rejected. The anchors come from the log's search with no proof, so the list is the log's word.
     *
     * @param loggedAt the change's index, which the replica may not have reached; 0 if it is not logged
     */
    public static List<InvalidatedAnchor> by(Optional<Author> old, Author changed, long loggedAt, LogClient log) {
        List<InvalidatedAnchor> found = new ArrayList<>();
        Optional<Registry> before = old.filter(state -> !state.equals(changed)).map(InvalidatedAnchor::alone);
        Registry after = alone(changed);
        long size = Math.max(loggedAt, log.read(ReplicaView::size));
        for (Hash key : old.map(state -> keysAtStake(state, changed)).orElse(Set.of())) {
            log.api().anchors("signer_pubkey_sha256", key.hex(), 0, size, raw -> {
                Leaf leaf = parse(raw);
                Moment at = Moment.of(leaf);
                if (leaf.entry() instanceof Anchor anchor
                        && anchor.signerKey().equals(key)
                        && before.flatMap(state -> rejection(state, anchor, at)).isEmpty()) {
                    rejection(after, anchor, at).ifPresent(code -> found.add(new InvalidatedAnchor(at, anchor, code)));
                }
                return true;
            });
        }
        found.sort(Comparator.comparingLong(pack -> pack.anchored().index()));
        return found;
    }

    /** Only a narrower window or an earlier {@code after} reaches back over an anchor. */
    private static Set<Hash> keysAtStake(Author before, Author after) {
        Set<Hash> keys = new LinkedHashSet<>();
        for (Epoch old : before.epochs()) {
            Epoch now = after.epoch(old.number());
            boolean reaches = !before.equals(after)
                    ? !now.window().equals(old.window()) || !cutoff(now).equals(cutoff(old))
                    : now.window().until().isPresent() || cutoff(now).isPresent();
            if (reaches) {
                keys.add(old.fingerprint());
            }
        }
        return keys;
    }

    private static Optional<Instant> cutoff(Epoch epoch) {
        return epoch.revocation().flatMap(Epoch.Revocation::after);
    }

    private static Leaf parse(RawLeaf raw) {
        try {
            return Leaf.parse(raw.bytes());
        } catch (FormatException e) {
            throw new LedgerException(
                    Code.LOG_UNREACHABLE,
                    "the log's search gave an unreadable entry " + raw.index() + ": " + e.getMessage(),
                    e);
        }
    }

    private static Registry alone(Author author) {
        MemoryRegistry registry = new MemoryRegistry();
        registry.put(author);
        return registry;
    }

    private static Optional<Code> rejection(Registry registry, Anchor anchor, Moment at) {
        try {
            KeyJudge.judge(registry, anchor, at);
            return Optional.empty();
        } catch (VerificationException e) {
            return Optional.of(e.code());
        }
    }
}
