package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.client.internal.verify.report.ProvenAnchor;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;

/**
 * Where a pack stands in the log, and what became of the replica while that was looked up.
 *
 * @param outcome passes with no anchor for a pack that may be, and is, unanchored
 * @param outage why the replica could not be refreshed
 * @param replicaReaches whether the replica already had the anchor's place when the proof was compared with it
 * @param unsearched why a pack that passes as unanchored may have an anchor after all
 */
record Placement(
        Outcome<Optional<ProvenAnchor>> outcome,
        Optional<LedgerException> outage,
        boolean replicaReaches,
        Optional<LedgerException> unsearched) {
    Placement(Outcome<Optional<ProvenAnchor>> outcome, Optional<LedgerException> outage, boolean replicaReaches) {
        this(outcome, outage, replicaReaches, Optional.empty());
    }

    /** Why the replica may lack the newest key entries, even if it is fresh. */
    Optional<LedgerException> logUnheard() {
        return outcome.failure().or(() -> unsearched).or(() -> outage);
    }

    /** Why the key may have stood better when the pack was logged than the replica shows for {@link #moment}. */
    Optional<LedgerException> momentInDoubt(ReplicaView view) {
        return unsearched.or(() -> anchor().flatMap(proven -> proven.leaf().prevKeyEntry())
                .filter(previous -> previous.index() >= view.size())
                .map(previous -> new LedgerException(
                        Code.REPLICA_STALE, "the replica lacks key entries that come before the pack's anchor")));
    }

    Optional<ProvenAnchor> anchor() {
        return outcome.value().flatMap(Function.identity());
    }

    /** When the key is judged: at the anchor, or else at the present. */
    Moment moment(Instant now) {
        return anchor().map(proven -> Moment.of(proven.leaf())).orElse(Moment.present(now));
    }

    /** Fails with {@code bad_proof} unless the anchor fits between the replica's key entries. */
    void requireFits(ReplicaView view) {
        Optional<String> fault = anchor().map(ProvenAnchor::leaf).flatMap(view::faultInPlaceOf);
        if (fault.isPresent()) {
            throw new VerificationException(
                    Code.BAD_PROOF, "the proof contradicts the log's own key history: " + fault.get());
        }
    }
}
