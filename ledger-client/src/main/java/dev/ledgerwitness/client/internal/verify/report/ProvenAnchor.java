package dev.ledgerwitness.client.internal.verify.report;

import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.util.List;

/**
 * A pack's proven place in a log.
 *
 * @param witnesses the key names of the policy's outside witnesses that cosigned a tree with this leaf
 */
public record ProvenAnchor(String origin, Leaf leaf, List<String> witnesses) {
    public static ProvenAnchor of(Leaf leaf, List<VerifiedCheckpoint> checkpoints) {
        String origin = checkpoints.get(0).note().checkpoint().origin();
        return new ProvenAnchor(
                origin,
                leaf,
                checkpoints.stream()
                        .flatMap(checkpoint -> checkpoint.cosignatures().keySet().stream())
                        .filter(witness -> !witness.isOwnedBy(origin))
                        .map(witness -> witness.key().name())
                        .distinct()
                        .toList());
    }

    JsonObject toJson() {
        return new JsonObject()
                .put("origin", origin)
                .put("index", leaf.index())
                .put("logged_at", Timestamps.format(leaf.loggedAt()))
                .put("leaf_hash", leaf.hash().hex())
                .put("witnesses", Json.array(witnesses, Json::of));
    }
}
