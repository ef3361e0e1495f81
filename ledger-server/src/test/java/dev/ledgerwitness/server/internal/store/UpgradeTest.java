package dev.ledgerwitness.server.internal.store;

import static dev.ledgerwitness.server.internal.log.Logs.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.log.TwoClocks;
import dev.ledgerwitness.server.internal.repair.Fsck;
import dev.ledgerwitness.server.testing.Released;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From format 1, stopped at each step. {@code compat/run} shows that release 1.0 refuses the result. */
class UpgradeTest {
    private static final int ROTATIONS = 1100;

    @TempDir
    Path folder;

    private static final class Killed extends RuntimeException {}

    private Path released() throws IOException {
        return Released.unpack("data-1.0.0", folder.resolve("released")).resolve("data");
    }

    /** The released log with more key entries than one write takes. The upgrade reads none of the old authors' rows. */
    private Path withALongHistory() throws IOException {
        Path data = released();
        try (Ledger log = open(data)) {
            await(log.submit(Logs.pin(2)));
            IntStream.rangeClosed(1, ROTATIONS).forEach(epoch -> await(log.submit(Logs.rotation(2, epoch))));
        }
        Files.writeString(data.resolve("db/LEDGER_FORMAT"), "1\n");
        return data;
    }

    private static Ledger open(Path data) {
        return Logs.open(
                data,
                Logs.settings().mlDsa(true).statementsPerDay(2 * ROTATIONS).build(),
                new TwoClocks(Logs.START.plusSeconds(60)));
    }

    /** Returns false if the upgrade has fewer steps, and so finished. */
    private static boolean killAfter(int steps, Path running, Path data) throws IOException {
        AtomicInteger left = new AtomicInteger(steps);
        try (Store store = Store.open(running.resolve("db"))) {
            store.resume(store.committed().orElseThrow());
            Upgrade upgrade = new Upgrade(store, running.resolve("db"), (step, done, total) -> {
                if (!step.startsWith("checking") && left.decrementAndGet() == 0) {
                    throw new Killed();
                }
            });
            try {
                upgrade.run(store.newBatch().newestKeyEntry());
                return false;
            } catch (Killed e) {
                return true;
            } finally {
                // Closing flushes, and a kill does not.
                Logs.copy(running, data);
            }
        }
    }

    private List<String> formatsAfterEachKill(Path original, Consumer<Ledger> check) throws IOException {
        List<String> formats = new ArrayList<>();
        for (int steps = 1; ; steps++) {
            Path data = folder.resolve("killed-" + steps);
            Path running = folder.resolve("running-" + steps);
            Logs.copy(original, running);
            boolean killed = killAfter(steps, running, data);
            String format = Files.readString(data.resolve("db/LEDGER_FORMAT")).strip();
            long size = Fsck.run(data, (done, total) -> {}).tree().size();
            try (Ledger log = open(data)) {
                check.accept(log);
            }
            assertThat(Fsck.run(data, (done, total) -> {}).tree().size()).isEqualTo(size);
            if (!killed) {
                return formats;
            }
            formats.add(format);
        }
    }

    @Test
    void theReleasedDataSurvivesAKillAfterEachStep() throws IOException {
        List<String> formats = formatsAfterEachKill(
                released(),
                log -> Logs.assertRefused(Code.KEY_REVOKED, "revoked", log.anchor(Logs.anchor(261, "key-1-0"), true)));
        assertThat(formats)
                .as("nothing is changed while release 1.0 would still open it")
                .containsExactly("1", "2", "2", "2");
    }

    @Test
    void anUpgradeGoesOnFromTheMiddleOfAnAuthorsHistory() throws IOException {
        List<String> formats = formatsAfterEachKill(
                withALongHistory(),
                log -> assertThat(log.view()
                                .registry()
                                .author(new AuthorId(2))
                                .orElseThrow()
                                .epochs())
                        .hasSize(ROTATIONS + 1));
        assertThat(formats).hasSize(5);
    }
}
