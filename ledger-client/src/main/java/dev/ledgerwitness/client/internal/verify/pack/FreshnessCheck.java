package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.time.Duration;
import java.util.Optional;

/** Says whether the replica is recent enough, and long enough, to know of every revocation that could reach a pack. */
final class FreshnessCheck {
    private FreshnessCheck() {}

    static Outcome<String> run(
            ReplicaView view, Placement placement, Duration maxStaleness, RefreshMode mode, boolean fromExport) {
        Optional<String> outage = placement.outage().map(LedgerException::getMessage);
        try {
            String age = view.requireFresh(maxStaleness);
            if (!placement.replicaReaches()) {
                throw new LedgerException(Code.REPLICA_STALE, "the replica ends before the pack's anchor");
            }
            return Outcome.passed(age).withWarning(outage.map(cause -> "the replica could not be refreshed: " + cause));
        } catch (LedgerException e) {
            String remedy = mode == RefreshMode.NEVER
                    ? "run ledger sync"
                    : outage.orElse(fromExport ? exportRemedy(placement) : "the log or mirror serves nothing newer");
            return Outcome.failed(
                    e.code() == Code.REPLICA_STALE ? new LedgerException(e.code(), e.getMessage() + "; " + remedy) : e);
        }
    }

    private static String exportRemedy(Placement placement) {
        return "bring a newer export"
                + (placement.replicaReaches() ? ", or accept an older one with --max-staleness" : "");
    }
}
