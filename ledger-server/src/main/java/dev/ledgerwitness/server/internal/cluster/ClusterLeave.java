package dev.ledgerwitness.server.internal.cluster;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.server.internal.access.TokenStore;
import dev.ledgerwitness.server.internal.cluster.protocol.Follower;
import dev.ledgerwitness.server.internal.cluster.protocol.Sealing;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.DirectoryLock;
import dev.ledgerwitness.server.internal.data.Membership;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.Roster;
import dev.ledgerwitness.server.internal.log.OpenLog;

/** Seals the journal, and turns one stopped node's data directory back into a single log. */
public final class ClusterLeave {
    /** The log as it goes on. */
    public record Report(String origin, TreeHead tree) {}

    private ClusterLeave() {}

    /** After a crash the directory still belongs to the cluster, and running this again finishes. */
    public static Report run(Cluster cluster) {
        DataDirectory data = cluster.data();
        if (Membership.of(data).isEmpty()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    data + " belongs to no cluster. If the log has left already, remove the cluster settings and run"
                            + " `ledger-server serve`; if not, run this on a stopped node");
        }
        Journal journal = cluster.journal();
        DirectoryLock lock = DirectoryLock.acquire(data);
        try (lock) {
            Roster roster = journal.openingOf(cluster.end()).keys();
            cluster.requireKeys(roster);

            new Joining(cluster).run(roster);
            try (OpenLog log = OpenLog.open(data, cluster.settings().log())) {
                return leave(cluster, log);
            }
        }
    }

    private static Report leave(Cluster cluster, OpenLog log) {
        Journal journal = cluster.journal();
        Follower follower = cluster.catchUp(log);
        TokenStore tokens = TokenStore.shared(cluster.data().root(), journal, cluster.machine());
        // Whatever would fail after the seal should fail now, while the cluster can still go on.
        tokens.list();
        log.sign();
        // An earlier attempt's value is kept, since its seal may have landed or may yet.
        Membership member = Membership.of(cluster.data()).orElseThrow();
        String value = member.seal().orElseGet(cluster.machine().randomValue());
        member.withSeal(value).write(cluster.keys());
        Sealing.run(journal, follower, value);
        log.sign();
        cluster.keys()
                .history()
                .record(journal.openingOf(follower.position()).keys().known());
        tokens.moveOut();
        Membership.end(cluster.keys());
        return new Report(journal.founding().origin(), follower.position().tree());
    }
}
