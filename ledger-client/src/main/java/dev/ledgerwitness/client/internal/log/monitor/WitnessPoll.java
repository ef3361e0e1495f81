package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Asks the policy's outside witnesses which tree they were last shown. */
final class WitnessPoll {

    private WitnessPoll() {}

    /** A witness that gives no answer is a remark, since the quorum says how many of them matter. */
    static List<ObservedCheckpoint> ask(MonitorSettings settings, Executor workers, Consumer<Condition> conditions) {
        Policy policy = settings.policy();
        Http http = settings.http().within(Duration.ofSeconds(5), Duration.ofSeconds(10));
        Map<Policy.Witness, CompletableFuture<VerifiedCheckpoint>> answers = new LinkedHashMap<>();
        for (Policy.Witness witness : policy.witnesses()) {
            if (!witness.isOwnedBy(policy.origin())) {
                answers.put(witness, CompletableFuture.supplyAsync(() -> fetch(policy, witness, http), workers));
            }
        }
        List<ObservedCheckpoint> sightings = new ArrayList<>();
        Instant now = settings.clock().instant();
        answers.forEach((witness, answer) -> {
            String source = "witness-" + witness.key().fingerprint().hex().substring(0, 8);
            String name = "the witness " + Text.quote(witness.key().name());
            try {
                VerifiedCheckpoint checkpoint = Prefetch.result(answer);
                Instant cosigned = checkpoint.cosignatures().getOrDefault(witness, now);
                sightings.add(new ObservedCheckpoint(
                        source,
                        "the checkpoint that " + name + " was shown",
                        checkpoint,
                        cosigned.isBefore(now) ? cosigned : now));
            } catch (LedgerException e) {
                conditions.accept(new Condition(
                        source,
                        "witness_unavailable",
                        Condition.Weight.REMARK,
                        "what " + name + " has seen was not compared: " + e.getMessage()));
            }
        });
        return sightings;
    }

    private static VerifiedCheckpoint fetch(Policy policy, Policy.Witness witness, Http http) {
        String prefix = witness.url().orElseThrow(() -> new FormatException("the policy has no URL for it"));
        return policy.verifyWithoutQuorum(TileReader.at(
                        Urls.below(Urls.prefix(prefix), MonitorSettings.originHash(policy))
                                .toString(),
                        http)
                .checkpoint());
    }
}
