package dev.ledgerwitness.server.internal.cluster.protocol;

import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.journal.Event;
import dev.ledgerwitness.server.internal.journal.Machine;
import dev.ledgerwitness.server.internal.journal.Roster;
import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * What a node would claim with, and why it should not.
 *
 * @param url where the other nodes reach it
 * @param keys those that it signs with
 * @param takeover how long the writer may be silent
 */
public record Candidacy(URI url, List<NoteKey> keys, Duration takeover) {
    private static final Duration MAX_SKEW = Duration.ofMinutes(1);
    private static final Duration LONGEST_POLL = Duration.ofMillis(400);
    private static final Duration LONGEST_BEAT = Duration.ofSeconds(1);

    /** How often a follower looks at the bucket. */
    public Duration pollPeriod() {
        return Collections.min(List.of(takeover.dividedBy(10), LONGEST_POLL));
    }

    /** How often the writer beats. */
    public static Duration beatPeriod(Duration takeover) {
        return Collections.min(List.of(takeover.dividedBy(5), LONGEST_BEAT));
    }

    /** Log time never goes back, so one record from the future would hold up every node whose clock is right. */
    public static Optional<String> clockFault(Machine machine, Bucket bucket) {
        return bucket.now()
                .filter(theirs ->
                        Duration.between(theirs, machine.wall().instant()).abs().compareTo(MAX_SKEW) > 0)
                .map(theirs -> "its clock is over a minute from that of the bucket's store; set the clocks right");
    }

    /** Why keys may not take over from those of the newest claim. */
    public static Optional<String> keyFault(Roster cluster, List<NoteKey> keys) {
        return cluster.lackedBy(keys)
                .map(type -> "its "
                        + switch (type) {
                            case ED25519 -> "log key (keys.log)";
                            case ED25519_COSIGNATURE -> "witness key (keys.witness)";
                            case ML_DSA_44_COSIGNATURE -> "ML-DSA-44 key (keys/witness-ml-dsa.key)";
                        }
                        + " is not the one that the cluster signs with. Give every node the same key files; a new key must first"
                        + " sign beside the old one");
    }

    Event.Claim claimAfter(Event.Opening newest, Machine machine) {
        return new Event.Claim(
                url, machine.randomValue().get(), new Roster(keys, newest.keys().known()));
    }
}
