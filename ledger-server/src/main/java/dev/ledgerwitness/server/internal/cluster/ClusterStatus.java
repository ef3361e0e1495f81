package dev.ledgerwitness.server.internal.cluster;

import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.StoredObject;
import dev.ledgerwitness.server.internal.cluster.protocol.PublicTiles;
import dev.ledgerwitness.server.internal.journal.Event;
import dev.ledgerwitness.server.internal.journal.Heartbeat;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * What the bucket says of a cluster. No node is asked.
 *
 * @param writer empty if the newest claim's process has stopped, or has been silent for longer than a takeover takes
 * @param heartbeatAge by the store's own clock, to the second
 * @param published the size of the checkpoint in {@code public/}
 */
public record ClusterStatus(
        String origin,
        String bucket,
        boolean sealed,
        Optional<URI> writer,
        Optional<Duration> heartbeatAge,
        long records,
        TreeHead tree,
        Optional<Long> published) {

    /** Both of the store's times are cut to whole seconds. */
    private static final Duration ROUNDING = Duration.ofSeconds(1);

    public static ClusterStatus of(Cluster cluster) {
        Journal journal = cluster.journal();
        Bucket bucket = journal.bucket();
        Optional<Long> published = bucket.get(PublicTiles.CHECKPOINT)
                .map(object -> SignedCheckpoint.parse(object.bytes())
                        .checkpoint()
                        .head()
                        .size());
        Optional<StoredObject> object = bucket.get(Heartbeat.KEY);
        Instant now = bucket.now().orElseGet(cluster.machine().wall()::instant);
        Optional<Heartbeat> beat = object.flatMap(there -> Heartbeat.in(there, journal));
        Optional<Duration> age = beat.map(any -> Duration.ofSeconds(Math.max(
                0, Duration.between(object.orElseThrow().modified(), now).toSeconds())));
        JournalRecord end = journal.end(Heartbeat.newestIn(beat));
        boolean sealed = end.event() instanceof Event.Seal;
        boolean alive = !sealed
                && beat.filter(newest -> newest.claim() == end.term() && !newest.stopped())
                        .isPresent()
                && age.orElseThrow()
                                .compareTo(cluster.clusterSettings().takeover().plus(ROUNDING))
                        <= 0;
        Optional<URI> writer = alive && journal.openingOf(end) instanceof Event.Claim claim
                ? Optional.of(claim.url())
                : Optional.empty();
        return new ClusterStatus(
                journal.founding().origin(),
                bucket.name(),
                sealed,
                writer,
                age,
                end.number() + 1,
                end.tree(),
                published);
    }
}
