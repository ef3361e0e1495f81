package dev.ledgerwitness.client.internal.log.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.http.BearerToken;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.note.Policy;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * What to monitor, and how.
 *
 * @param source the URL of the log or of a mirror, or a mirror's folder
 * @param token sent to {@code source} alone, and never to a witness or the webhook
 * @param state the monitor's own folder
 * @param maxStaleness how old the signed time may be, and how long an outage lasts before it is an event
 * @param treeOnly whether to leave out every check that only a Ledger Witness log has to pass
 */
public record MonitorSettings(
        Policy policy,
        String source,
        Optional<BearerToken> token,
        Path state,
        List<String> watched,
        Optional<Path> mirror,
        Optional<URI> webhook,
        Duration maxStaleness,
        boolean treeOnly,
        Http http,
        Clock clock) {
    public static final Duration DEFAULT_MAX_STALENESS = Duration.ofMinutes(15);

    public MonitorSettings {
        watched = List.copyOf(watched);
        if (treeOnly && !watched.isEmpty()) {
            throw new LedgerException(
                    Code.BAD_USAGE, "a tree-only audit does not read entries, so it cannot watch authors or keys");
        }
        if (maxStaleness.isNegative() || maxStaleness.isZero()) {
            throw new LedgerException(Code.BAD_USAGE, "the greatest staleness must be above zero, such as 15m");
        }
    }

    /** The URL on the policy's {@code log} line. */
    public static String sourceIn(Policy policy) {
        return policy.logs().stream()
                .flatMap(log -> log.url().stream())
                .findFirst()
                .map(url -> Urls.prefix(url).toString())
                .orElseThrow(() -> new LedgerException(
                        Code.BAD_USAGE, "the policy has no URL for the log; add one to its log line, or give --log"));
    }

    /** Whether the policy has the key with which a Ledger Witness log dates its checkpoints. */
    public static boolean listsOwnWitness(Policy policy) {
        return policy.witnesses().stream().anyMatch(witness -> witness.isOwnedBy(policy.origin()));
    }

    /** The digest of a log's origin, as witnesses name it. */
    public static String originHash(Policy policy) {
        return Hash.sha256(policy.origin().getBytes(UTF_8)).hex();
    }
}
