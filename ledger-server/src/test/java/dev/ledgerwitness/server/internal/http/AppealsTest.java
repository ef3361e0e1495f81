package dev.ledgerwitness.server.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AppealsTest {
    private static final String ANCHORS = "/v1/anchors";
    private static final String STATEMENTS = "/v1/statements";

    @TempDir
    Path folder;

    private TestServer start() {
        return TestServer.start(folder.resolve("data"), "limits.writes_per_second=1");
    }

    /** The answers to many copies, most of which are over the rate of one a second. */
    private static List<Integer> statuses(TestServer server, byte[] statement) {
        return IntStream.range(0, 30)
                .mapToObj(i -> server.post(STATEMENTS, statement).status())
                .toList();
    }

    @Test
    void revocationsPassWhileForgeriesFromTheSameAddressUseUpItsRate() {
        try (TestServer server = start()) {
            List<TestAuthor> owners = IntStream.rangeClosed(1, 10)
                    .mapToObj(id -> TestAuthor.pinned(server, id))
                    .toList();
            List<CompletableFuture<Answered>> forgeries = new ArrayList<>();
            for (TestAuthor owner : owners) {
                byte[] forged = new TestAuthor(owner.origin(), owner.id(), owner.key(), owner.key()).revocation();
                for (int i = 0; i < 10; i++) {
                    forgeries.add(server.sendAsync("POST", STATEMENTS, forged));
                }
                server.post(STATEMENTS, owner.revocation()).expect(201);
            }

            assertThat(forgeries)
                    .extracting(reply -> reply.join().status())
                    .contains(429)
                    .isSubsetOf(400, 429);
            assertThat(server.size()).isEqualTo(20);
        }
    }

    @Test
    void whatIsNotUrgentStaysLimited() {
        try (TestServer server = start()) {
            TestAuthor author = TestAuthor.pinned(server, 1);
            server.post(STATEMENTS, author.revocation()).expect(201);

            assertThat(statuses(server, author.revocation())).contains(429).isSubsetOf(200, 429);
            assertThat(statuses(server, author.rotation(Optional.empty()))).contains(429);
            assertThat(statuses(server, new byte[] {'{'})).contains(429).isSubsetOf(400, 429);
        }
    }

    @Test
    void aRotationThatRejectsAnAnchorIsUrgentUnlessItsAuthorIsBlocked() {
        try (TestServer server = start()) {
            TestAuthor author = TestAuthor.pinned(server, 1);
            PackFile file = new PackFile("file", Hash.sha256(new byte[1]), 1);
            byte[] manifest = ManifestBuilder.forFiles("late", Instant.EPOCH, List.of(file))
                    .author(author.id())
                    .version(new Version(9))
                    .sign("tester", author.key())
                    .bytes();
            server.post(ANCHORS, manifest).expect(201);
            byte[] rotation = author.rotation(Optional.of(new Version(5)));
            ServerCli cli = new ServerCli(folder);

            cli.ok("block add 1");
            assertThat(statuses(server, rotation)).contains(429).isSubsetOf(403, 429);

            cli.ok("block lift 1");
            assertThat(statuses(server, new byte[0])).contains(429);
            server.post(STATEMENTS, rotation).expect(201);
        }
    }

    @Test
    void eachConnectionHasOnePlaceAndAClosedOneCostsNoWork() {
        Connection flooder = connection();
        Connection leaver = connection();
        CompletableFuture<Boolean> slow = new CompletableFuture<>();
        AtomicInteger heard = new AtomicInteger();
        BooleanSupplier uphold = () -> heard.incrementAndGet() > 0;
        try (Appeals appeals = new Appeals(3)) {
            CompletableFuture<Boolean> first = appeals.hear(flooder, slow::join);
            List<CompletableFuture<Boolean>> flood = IntStream.range(0, 100)
                    .mapToObj(i -> appeals.hear(flooder, uphold))
                    .toList();
            CompletableFuture<Boolean> left = appeals.hear(leaver, uphold);
            CompletableFuture<Boolean> owner = appeals.hear(connection(), uphold);
            leaver.closed();
            slow.complete(false);

            assertThat(List.of(first.join(), left.join(), owner.join())).containsExactly(false, false, true);
            assertThat(flood).allMatch(answer -> !answer.join());
            assertThat(heard).hasValue(1);
            assertThat(appeals.hear(flooder, uphold).join()).isTrue();
        }
    }

    @Test
    void connectionsThatHaveClosedTakeNobodysPlace() {
        CompletableFuture<Boolean> slow = new CompletableFuture<>();
        try (Appeals appeals = new Appeals(3)) {
            List<CompletableFuture<Boolean>> left = new ArrayList<>();
            CompletableFuture<Boolean> owner;
            try {
                left.add(appeals.hear(connection(), slow::join));
                for (int i = 0; i < 100; i++) {
                    Connection leaver = connection();
                    left.add(appeals.hear(leaver, () -> true));
                    leaver.closed();
                }
                owner = appeals.hear(connection(), () -> true);
            } finally {
                slow.complete(false);
            }

            assertThat(owner.join()).isTrue();
            assertThat(left).allMatch(answer -> !answer.join());
        }
    }

    private static Connection connection() {
        return new Connection(null, InetAddress.getLoopbackAddress(), Duration.ofMinutes(1));
    }
}
