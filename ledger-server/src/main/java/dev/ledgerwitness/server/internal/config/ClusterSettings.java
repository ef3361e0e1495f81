package dev.ledgerwitness.server.internal.config;

import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.server.internal.bucket.BucketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/**
 * How a node reaches its cluster.
 *
 * @param endpoint empty for AWS
 * @param nodeUrl where the other nodes reach this one. Only {@code serve} needs it
 */
public record ClusterSettings(
        BucketAddress bucket,
        Optional<URI> endpoint,
        String region,
        Optional<URI> nodeUrl,
        Path secretFile,
        Duration takeover) {
    private static final Duration SHORTEST_TAKEOVER = Duration.ofSeconds(1);

    /** Empty for a single node. Fails with {@code bad_usage} if values contradict one another. */
    static Optional<ClusterSettings> of(Settings settings) {
        if (settings.get(Settings.CLUSTER_BUCKET).isEmpty()) {
            // A node that ran alone because one line was left out could fork the log.
            settings.changes().stream()
                    .filter(line -> line.startsWith("cluster."))
                    .findFirst()
                    .ifPresent(line -> {
                        throw refusal(
                                line.substring(0, line.indexOf(':'))
                                        + " is set, but cluster.bucket is not; give the bucket, or leave out all the cluster settings");
                    });
            return Optional.empty();
        }
        if (!settings.get(Settings.WITNESS_FOR).isEmpty()) {
            throw refusal(
                    "witness_for cannot be used in a cluster, as the nodes would not share what they had cosigned; run the witness as a server of its own");
        }
        return Optional.of(new ClusterSettings(
                settings.get(Settings.CLUSTER_BUCKET).orElseThrow(),
                settings.get(Settings.CLUSTER_ENDPOINT),
                settings.get(Settings.CLUSTER_REGION),
                settings.get(Settings.CLUSTER_NODE_URL),
                settings.get(Settings.CLUSTER_SECRET_FILE)
                        .orElseThrow(() -> refusal(
                                "a cluster needs cluster.secret_file, the file with the secret that its nodes share")),
                settings.get(Settings.CLUSTER_TAKEOVER)));
    }

    /** Fails with {@code bad_usage} if it is not set. */
    public URI requireNodeUrl() {
        return nodeUrl.orElseThrow(
                () -> refusal("a node of a cluster needs cluster.node_url, the URL at which the other nodes reach it"));
    }

    /** The store, fit for a message. */
    public String store() {
        return endpoint.map(url -> "the store at " + Urls.show(url)).orElse("AWS S3 in " + region);
    }

    static String region(String text) {
        if (!text.matches("[A-Za-z0-9][A-Za-z0-9-]{0,62}")) {
            throw new FormatException(Text.quote(text) + " is not a region, such as us-east-1");
        }
        return text;
    }

    static Duration takeover(String text) {
        Duration time = SettingParsers.duration(text);
        if (time.compareTo(SHORTEST_TAKEOVER) < 0) {
            throw new FormatException(Text.quote(text) + " is under 1s, and one slow request would depose the writer");
        }
        return time;
    }

    private static LedgerException refusal(String why) {
        return new LedgerException(Code.BAD_USAGE, why);
    }
}
