package dev.ledgerwitness.server.internal.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.fuzz.Checks;
import dev.ledgerwitness.fuzz.Fixtures;
import dev.ledgerwitness.fuzz.Target;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.util.Arrays;
import java.util.List;

/** The heartbeat's body, and the line with an HMAC that all of a cluster's objects begin with. */
public final class HeartbeatTarget implements Target {
    private final Authenticator authenticator =
            new Authenticator(ClusterSecret.parse("s".repeat(32).getBytes(UTF_8)), TreeHead.EMPTY.root());
    private final byte[] genuine =
            authenticator.wrap(Authenticator.Purpose.WRITER, new Heartbeat(1, 2, 3, false).body());

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        return List.of(genuine, new Heartbeat(1, 2, 3, false).body(), new Heartbeat(977, 86_400, 1204, true).body());
    }

    @Override
    public void run(byte[] input) {
        for (Authenticator.Purpose purpose : Authenticator.Purpose.values()) {
            // The fuzzer sees what is compared, and so can find the right HMAC for any body.
            authenticator
                    .unwrap(purpose, input)
                    .ifPresent(body -> Checks.require(
                            Arrays.equals(input, authenticator.wrap(purpose, body)), "a wrong HMAC passed"));
        }
        Checks.accepted(() -> Heartbeat.parse(input)).ifPresent(beat -> {
            Checks.require(beat.claim() >= 0 && beat.newest() >= 0, "a negative record number");
            Checks.requireEqual(beat, Heartbeat.parse(beat.body()), "the heartbeat written out");
        });
    }
}
