package dev.ledgerwitness.server.internal.store;

import static dev.ledgerwitness.server.internal.log.Logs.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.log.TwoClocks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An author with many entries. */
class LongHistoryTest {
    private static final int ENTRIES = 500;

    @TempDir
    Path folder;

    private static Ledger open(Path data) {
        return Logs.open(data, new TwoClocks(Logs.START));
    }

    /** Everything is still in the write-ahead log, which is not compressed. */
    private long bytesWrittenFor(String name, IntFunction<SignedStatement> statements) throws IOException {
        try (Ledger log = open(folder.resolve(name))) {
            IntStream.range(0, ENTRIES).forEach(i -> await(log.submit(statements.apply(i))));
            try (Stream<Path> files = Files.list(folder.resolve(name).resolve("db"))) {
                return files.mapToLong(file -> file.toFile().length()).sum();
            }
        }
    }

    @Test
    void rotationsWriteAboutWhatPinsDo() throws IOException {
        long pins = bytesWrittenFor("pins", Logs::pin);
        assertThat(bytesWrittenFor("rotations", i -> i == 0 ? Logs.pin(1) : Logs.rotation(1, i)))
                .isBetween(pins / 2, 2 * pins);
    }

    @Test
    void anAuthorIsReadBackAsOfEveryTreeSize() {
        AuthorId id = new AuthorId(1);
        List<Author> states = new ArrayList<>();
        try (Ledger log = open(folder)) {
            for (int i = 0; i < 75; i++) {
                await(log.submit(
                        i == 0
                                ? Logs.pin(1)
                                : i % 2 == 1
                                        ? Logs.rotation(1, (i + 1) / 2)
                                        : Logs.revocation(1, i / 2, Reason.RETIRED)));
                states.add(log.view().registry().author(id).orElseThrow());
            }
        }
        try (Store store = Store.open(folder.resolve("db"))) {
            assertThat(IntStream.rangeClosed(1, states.size())
                            .mapToObj(size -> store.authorsAsOf(size).author(id).orElseThrow()))
                    .containsExactlyElementsOf(states);

            Registry earlier = store.authorsAsOf(40);
            assertThat(earlier.ownerOf(Logs.fingerprint("key-1-0")).orElseThrow())
                    .as("rebuilt once, however many entries one request judges by it")
                    .isSameAs(earlier.author(id).orElseThrow());
        }
    }
}
