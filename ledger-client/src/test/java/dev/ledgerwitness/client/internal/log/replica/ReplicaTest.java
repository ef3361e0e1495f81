package dev.ledgerwitness.client.internal.log.replica;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplicaTest extends PackScene {
    private LogClient open(FakeLog from, String folder) {
        return new LogClient(
                from.policy(), dir.resolve(folder), Optional.empty(), Optional.empty(), Http.DEFAULT, clock);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void followsALogThroughEveryAwkwardSize(boolean api) {
        try (FakeLog growing = new FakeLog(clock);
                LogClient client = open(growing, "a folder?é")) {
            growing.serveApi(api);
            int authors = 0;
            for (int size : new int[] {0, 0, 1, 1, 255, 256, 257, 65_536}) {
                int added = size > growing.size() ? 1 : 0;
                if (added == 1) {
                    growing.append(growing.author(++authors, "a" + authors).pin("key" + authors));
                    growing.appendAnchors(size - (int) growing.size());
                }
                assertThat(client.sync()).isEqualTo(added);
                assertThat(client.read(ReplicaView::size)).isEqualTo(size);
            }
            Optional<Author> last = client.read(view -> view.ownerOf(TestAuthor.fingerprint("key5")));
            assertThat(last.flatMap(Author::name)).contains("a5");
        }
    }

    @Test
    void noDamagedTileChangesTheReplica() {
        log.serveApi(false);
        log.appendAnchors(299);
        try (LogClient client = open(log, "r")) {
            client.sync();
            log.append(acme.revoke("k1"));
            log.appendAnchors(299);
            for (String tile : List.of(
                    "/tile/0/001",
                    "/tile/0/002.p/88",
                    "/tile/1/000.p/2",
                    "/tile/entries/001",
                    "/tile/entries/002.p/88")) {
                log.override(tile, reply -> {
                    byte[] damaged = reply.body().clone();
                    for (int i = 5; i < damaged.length; i += 31) {
                        damaged[i] ^= 1;
                    }
                    return new FakeLog.Reply(200, damaged);
                });
                assertThatThrownBy(client::sync)
                        .as(tile)
                        .isInstanceOfSatisfying(
                                LedgerException.class,
                                e -> assertThat(e.code()).isIn(Code.LOG_MISBEHAVED, Code.LOG_UNREACHABLE));
                assertThat(client.read(ReplicaView::size)).isEqualTo(300);
                log.restore(tile);
            }
            assertThat(client.sync()).isEqualTo(1);
        }
    }

    @Test
    void aFailureHalfwaySavesNothing() {
        log.append(log.author(8, "second").pin("k8"));
        log.append(SignedStatement.sign(acme.revoke("k1").statement(), TestAuthor.key("not the master")));
        try (LogClient client = open(log, "r")) {
            assertThatThrownBy(client::sync).hasMessageContaining("entry 2 breaks the key rules");
            assertThat(client.<Optional<Author>>read(view -> view.authorNamed("second")))
                    .isEmpty();
        }
    }

    @Test
    void manyConnectionsShareOneReplica() throws Exception {
        AtomicInteger next = new AtomicInteger(100);
        Callable<Integer> user = () -> {
            try (LogClient client = open(log, "shared")) {
                int added = 0;
                for (int round = 0; round < 5; round++) {
                    int id = next.getAndIncrement();
                    log.append(log.author(id, "a" + id).pin("key" + id));
                    added += client.sync();
                    assertThat(client.<Optional<Author>>read(view -> view.author(new AuthorId(id))))
                            .isPresent();
                }
                return added;
            }
        };
        ExecutorService pool = Executors.newFixedThreadPool(6);
        int total = 0;
        for (var result : pool.invokeAll(Collections.nCopies(6, user))) {
            total += result.get();
        }
        pool.shutdown();
        assertThat(total).as("each key entry is applied exactly once").isEqualTo(31);
    }

    @Test
    void authorsAreListedInUnsignedOrder() {
        log.append(log.author(-1, "largest").pin("kmax"));
        log.append(log.author(1, "smallest").pin("kmin"));
        try (LogClient client = open(log, "r")) {
            client.sync();
            List<String> ids = client.read(view -> {
                List<String> all = new ArrayList<>();
                view.forEachAuthor(author -> all.add(author.id().toString()));
                return all;
            });
            assertThat(ids).containsExactly("1", "7", "18446744073709551615");
        }
    }

    @Test
    void aDamagedOrNewerReplicaIsRefusedUntouched() throws IOException {
        cli.ok("sync");
        Path file;
        try (Stream<Path> files = Files.walk(dir.resolve("home"))) {
            file = files.filter(path -> path.endsWith("replica.db")).findFirst().orElseThrow();
        }
        byte[] newer = Files.readAllBytes(file);
        // SQLite keeps user_version at this offset.
        ByteBuffer.wrap(newer).putInt(60, 99);
        Files.write(file, newer);
        cli.fails(3, "upgrade_needed", "sync");
        assertThat(file).hasBinaryContent(newer);

        Files.writeString(file, "not a database, and long enough to have a header".repeat(10));
        cli.fails(2, "is damaged", "sync");
    }
}
