package dev.ledgerwitness.server.internal.cluster;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.HashSource;
import dev.ledgerwitness.server.internal.cluster.protocol.Follower;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import dev.ledgerwitness.server.internal.publish.PeerTree;
import dev.ledgerwitness.server.internal.repair.Progress;

/** Reads every record of the journal, and checks its HMAC, its chain, its leaves and its root against a node's tree. */
public final class JournalAudit {
    private final Journal journal;
    private final HashSource tree;
    private final long size;
    private final Frontier frontier;
    private JournalRecord before;

    private JournalAudit(Journal journal, HashSource tree, long size) {
        this.journal = journal;
        this.tree = tree;
        this.size = size;
        this.before = journal.genesis();
        PeerTree.of("the genesis of " + journal.bucket().name(), before.tree()).requireWithin(tree, size);
        this.frontier = Frontier.read(tree, before.tree().size());
    }

    /** Returns how many records there are. The node's tree must have been read first, so that it cannot be ahead. */
    public static long run(Cluster cluster, HashSource tree, long size, Progress progress) {
        Journal journal = cluster.journal();
        JournalRecord end = cluster.end();
        JournalAudit audit = new JournalAudit(journal, tree, size);
        JournalRecord last = journal.readOn(journal.genesis(), run -> {
                    run.forEach(audit::check);
                    progress.reached(Math.min(audit.before.number(), end.number()), Math.max(1, end.number()));
                    return audit.before;
                })
                .last();
        if (last.number() < end.number()) {
            throw journal.broken(last.number() + 1, "is missing");
        }
        if (last.tree().size() < size) {
            throw journal.rolledBack("this node has " + size + " entries, but the journal has only "
                    + last.tree().size());
        }
        return last.number() + 1;
    }

    private void check(JournalRecord record) {
        try {
            for (byte[] bytes : record.leaves()) {
                Leaf leaf = Leaf.parse(bytes);
                Follower.requireDatedWithin(leaf, before, record);
                if (frontier.size() < size && !leaf.hash().equals(tree.subtree(0, frontier.size()))) {
                    throw new FormatException("entry " + frontier.size() + " is not the one in this node's database");
                }
                frontier.append(leaf.hash());
            }
        } catch (FormatException e) {
            throw journal.broken(record.number(), "is not sound: " + e.getMessage());
        }
        if (!frontier.head().equals(record.tree())) {
            throw journal.broken(record.number(), "has leaves that do not give its root");
        }
        before = record;
    }
}
