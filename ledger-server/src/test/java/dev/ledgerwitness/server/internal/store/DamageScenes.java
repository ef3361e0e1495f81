package dev.ledgerwitness.server.internal.store;

import static dev.ledgerwitness.server.internal.log.Logs.pin;
import static dev.ledgerwitness.server.internal.log.Logs.revocation;
import static dev.ledgerwitness.server.internal.log.Logs.rotation;

import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.log.TwoClocks;
import dev.ledgerwitness.server.internal.repair.Backup;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;

/** One log at three moments, each with a whole backup. */
record DamageScenes(Scene killed, Scene killedAgain, Scene stopped) {
    /** Keys that every scene has revoked: one in a table file, and one in the older write-ahead log of {@link #killed}. */
    static final List<String> REVOKED = List.of("key-1-0", "key-2-0");

    /** A data directory, and the entries that it has acknowledged. */
    record Scene(Path data, Path backup, List<Leaf> leaves) {}

    static DamageScenes in(Path folder) throws IOException {
        Path data = folder.resolve("running");
        Logs.open(data, new TwoClocks(Instant.parse("2020-01-01T00:00:00Z"))).close();
        try (DirectLog log = new DirectLog(data)) {
            log.acknowledge(List.of(pin(1), rotation(1, 1)))
                    .fillTo(100)
                    .acknowledge(List.of(revocation(1, 0, Reason.COMPROMISED)))
                    .fillTo(280);
        }
        Scene killed;
        try (DirectLog log = new DirectLog(data)) {
            log.acknowledge(List.of(pin(2)))
                    .fillTo(300)
                    .acknowledge(List.of(revocation(2, 0, Reason.COMPROMISED)))
                    .fillTo(380)
                    .flushLeaves()
                    .acknowledge(List.of(pin(3)))
                    .fillTo(530);
            killed = scene(log, folder.resolve("killed"));
        }
        Path restarted = folder.resolve("restarted");
        Logs.copy(killed.data(), restarted);
        Scene killedAgain;
        try (DirectLog log = new DirectLog(restarted)) {
            killedAgain = scene(
                    log.acknowledge(List.of(rotation(3, 1))).fillTo(550).markPublished(),
                    folder.resolve("killed-again"));
        }
        return new DamageScenes(killed, killedAgain, new Scene(restarted, killedAgain.backup(), killedAgain.leaves()));
    }

    private static Scene scene(DirectLog log, Path data) throws IOException {
        log.copyTo(data);
        Path backup = data.resolveSibling(data.getFileName() + "-backup");
        Backup.run(data, backup, (done, total) -> {});
        return new Scene(data, backup, log.leaves());
    }

    Scene any(Random random) {
        return List.of(killed, killedAgain, stopped).get(random.nextInt(3));
    }
}
