package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.log.source.RawLeaf;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.Moment;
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
        Optional<Author> before = old.filter(state -> !state.equals(changed));
        long size = Math.max(loggedAt, log.read(ReplicaView::size));
        for (Hash key : old.map(state -> keysAtStake(state, changed)).orElse(Set.of())) {
            log.api().anchors("signer_pubkey_sha256", key.hex(), 0, size, raw -> {
                Leaf leaf = parse(raw);
                Moment at = Moment.of(leaf);
                if (leaf.entry() instanceof Anchor anchor
                        && anchor.signerKey().equals(key)
                        && !isWithdrawn(changed, anchor, log)
                        && before.flatMap(state -> KeyJudge.rejection(state, anchor, at))
                                .isEmpty()) {
                    KeyJudge.rejection(changed, anchor, at)
                            .ifPresent(code -> found.add(new InvalidatedAnchor(at, anchor, code)));
                }
                return true;
            });
        }
        found.sort(Comparator.comparingLong(pack -> pack.anchored().index()));
        return found;
    }

    /** The same for any statement. For a withdrawal these are the anchors of its manifests whose key is the author's. */
    public static List<InvalidatedAnchor> by(StatementEffect effect, long loggedAt, LogClient log) {
        if (!(effect.statement() instanceof Statement.Withdrawal withdrawal)) {
            return by(effect.before(), effect.after(), loggedAt, log);
        }
        List<InvalidatedAnchor> found = new ArrayList<>();
        long size = Math.max(loggedAt, log.read(ReplicaView::size));
        for (Hash manifest : withdrawal.manifests()) {
            log.api().anchors("manifest_sha256", manifest.hex(), 0, size, raw -> {
                Leaf leaf = parse(raw);
                if (leaf.entry() instanceof Anchor anchor
                        && anchor.manifest().equals(manifest)
                        && effect.after().hasKey(anchor.signerKey())) {
                    found.add(new InvalidatedAnchor(Moment.of(leaf), anchor, Code.PACK_WITHDRAWN));
                }
                return false;
            });
        }
        found.sort(Comparator.comparingLong(pack -> pack.anchored().index()));
        return found;
    }

    /** Its owner must not be told to sign such a pack again. */
    private static boolean isWithdrawn(Author author, Anchor anchor, LogClient log) {
        return author.newestWithdrawal().isPresent()
                && log.read(view -> view.withdrawal(author.id(), anchor.manifest()))
                        .isPresent();
    }

    /** Only a narrower window, an earlier {@code after} or disowning reaches back over an anchor. */
    private static Set<Hash> keysAtStake(Author before, Author after) {
        Set<Hash> keys = new LinkedHashSet<>();
        boolean madeAlready = before.equals(after);
        for (Epoch old : before.epochs()) {
            Epoch now = after.epoch(old.number());
            boolean reaches = madeAlready
                    ? now.window().until().isPresent() || now.cutOff().isPresent() || now.disowned()
                    : now.reachesFurtherBackThan(old);
            if (reaches) {
                keys.add(old.fingerprint());
            }
        }
        return keys;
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
}
