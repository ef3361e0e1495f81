package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertFails;
import static dev.ledgerwitness.server.internal.log.Logs.assertRefused;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static dev.ledgerwitness.server.internal.log.Logs.pin;
import static dev.ledgerwitness.server.internal.log.Logs.revocation;
import static dev.ledgerwitness.server.internal.log.Logs.rotation;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.server.internal.repair.Fsck;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SequencingTest {
    private final TwoClocks clock = new TwoClocks(Logs.START);
    private final Commits commits = new Commits();

    @TempDir
    Path data;

    @Test
    void aHundredSimultaneousCopiesGiveOneEntry() {
        try (Ledger log = commits.open(data, Logs.settings().build(), clock)) {
            SignedStatement pin = pin(1);
            List<CompletableFuture<Receipt>> copies = commits.whileWriting(
                    () -> log.anchor(anchor(0), true),
                    () -> IntStream.range(0, 200)
                            .parallel()
                            .mapToObj(i -> i % 2 == 0 ? log.anchor(anchor(1), true) : log.submit(pin))
                            .toList());
            List<Receipt> receipts = copies.stream().map(Logs::await).toList();

            assertThat(receipts).filteredOn(Receipt::isNew).hasSize(2);
            assertThat(receipts.stream().map(Receipt::leaf).distinct()).hasSize(2);
            assertThat(log.view().size()).isEqualTo(3);
        }
    }

    @Test
    void digestsThatShareTheirShortFormStayApart() {
        List<Hash> twins = Stream.of("01", "02", "03")
                .map(end -> Hash.fromHex("ab".repeat(31) + end))
                .toList();
        List<Anchor> anchors =
                twins.stream().map(hash -> anchor(hash, hash, hash)).toList();
        try (Ledger log = commits.open(data, Logs.settings().build(), clock)) {
            commits.whileWriting(
                            () -> log.anchor(anchor(0), true),
                            () -> List.of(log.anchor(anchors.get(0), true), log.anchor(anchors.get(1), true)))
                    .forEach(receipt -> assertThat(await(receipt).isNew()).isTrue());
            assertThat(await(log.anchor(anchors.get(2), true)).isNew()).isTrue();
            for (int i = 0; i < 3; i++) {
                Receipt again = await(log.anchor(anchors.get(i), true));
                assertThat(again.leaf().index()).isEqualTo(i + 1);
                assertThat(again.isNew()).isFalse();
                assertThat(log.view().anchorsByManifest(twins.get(i), 0, 9).items())
                        .containsExactly(again.leaf());
                assertThat(log.view().anchorsByPackRoot(twins.get(i), 0, 9).items())
                        .containsExactly(again.leaf());
                assertThat(log.view().anchorsBySigner(twins.get(i), 0, 9).items())
                        .containsExactly(again.leaf());
            }
        }
        assertThat(Fsck.run(data, (done, total) -> {}).tree().size()).isEqualTo(4);
    }

    @Test
    void aRefusedOrAbandonedEntryHarmsNoOther() {
        try (Ledger log = commits.open(data, Logs.settings().build(), clock)) {
            List<CompletableFuture<Receipt>> round = commits.whileWriting(() -> log.anchor(anchor(0), true), () -> {
                log.anchor(anchor(1), true).cancel(true);
                return List.of(log.anchor(anchor(2), false), log.anchor(anchor(1), true), log.anchor(anchor(3), true));
            });
            assertRefused(Code.UNREGISTERED_KEY, "belongs to no author", round.get(0));
            assertThat(await(round.get(1)).leaf().index()).isEqualTo(1);
            assertThat(await(round.get(2)).leaf().index()).isEqualTo(2);
            assertThat(await(log.anchor(anchor(2), true)).isNew())
                    .as("a refusal is not remembered")
                    .isTrue();
        }
    }

    @Test
    void aFullQueueOfAnchorsDoesNotKeepARevocationOut() {
        try (Ledger log = commits.open(data, Logs.settings().anchorQueue(2).build(), clock)) {
            await(log.submit(pin(1)));
            CompletableFuture<Receipt> revoked = commits.whileWriting(() -> log.anchor(anchor(0), true), () -> {
                log.anchor(anchor(1), true);
                assertRefused(Code.OVERLOADED, "queue of anchors is full", log.anchor(anchor(2), true));
                return log.submit(revocation(1, 0, Reason.RETIRED));
            });
            assertThat(await(revoked).isNew()).isTrue();
        }
    }

    @Test
    void anAuthorsStatementsAreLimitedOverAnyDayButNeverItsFirstRevocation() {
        LogSettings three = Logs.settings().statementsPerDay(3).build();
        try (Ledger log = Logs.open(data, three, clock)) {
            await(log.submit(pin(1)));
            clock.advance(Duration.ofHours(1));
            await(log.submit(rotation(1, 1)));
            await(log.submit(rotation(1, 2)));
        }
        try (Ledger log = Logs.open(data, three, clock)) {
            assertRefused(Code.RATE_LIMITED, "try again at 2026-01-02T00:00:00.000Z", log.submit(rotation(1, 3)));
            assertThat(await(log.submit(rotation(1, 2))).isNew()).isFalse();
            await(log.submit(pin(2)));
            clock.advance(Duration.ofHours(23));
            await(log.submit(rotation(1, 3)));
            await(log.submit(revocation(1, 0, Reason.RETIRED)));
            assertRefused(Code.RATE_LIMITED, "3 statements a day", log.submit(revocation(1, 0, Reason.COMPROMISED)));
            await(log.submit(Logs.signed(
                    new Statement.Closure(Logs.ORIGIN, new AuthorId(1), Reason.RETIRED, Optional.empty()))));
        }
    }

    @Test
    void aRepeatIsKnownBeforeItsSignatureIsChecked() {
        try (Ledger log = Logs.open(data, clock)) {
            SignedStatement forged = SignedStatement.sign(pin(1).statement(), Logs.key("stranger"));
            assertRefused(Code.BAD_SIGNATURE, "master key", log.submit(forged));
            Leaf first = await(log.submit(pin(1))).leaf();
            assertThat(await(log.submit(forged)).leaf()).isEqualTo(first);
        }
    }

    @ParameterizedTest
    @EnumSource(Commits.Fault.class)
    void aFailedWriteStopsTheLogAndARetryGivesOneEntry(Commits.Fault fault) {
        Receipt before;
        try (Ledger log = commits.open(data, Logs.settings().build(), clock)) {
            before = await(log.anchor(anchor(0), true));
            commits.fault = fault;
            assertRefused(Code.NOT_READY, "a write failed", log.submit(pin(1)));
            commits.fault = null;

            assertRefused(Code.NOT_READY, "a write failed", log.submit(pin(1)));
            assertRefused(Code.NOT_READY, "a write failed", log.anchor(anchor(1), true));
            assertThat(log.whyNotReady()).isPresent();
            assertThat(log.view().proof(0).text()).isEqualTo(before.proof().text());
            assertThat(log.view().registry().authorNamed("author-1")).isEmpty();
        }
        try (Ledger log = Logs.open(data, clock)) {
            Receipt retry = await(log.submit(pin(1)));
            assertThat(retry.isNew()).isEqualTo(fault == Commits.Fault.LOST);
            assertThat(retry.leaf().index()).isEqualTo(1);
            Policy policy = log.policy(Optional.empty());
            Logs.verify(policy, retry.proof())
                    .checkExtends(
                            Logs.verify(policy, before.proof()), log.view().consistency(1, 2));
        }
        assertThat(Fsck.run(data, (done, total) -> {}).tree().size()).isEqualTo(2);
    }

    @Test
    void closingAnswersWhatIsWaitingAndThenRefuses() {
        Ledger log = Logs.open(data, clock);
        List<CompletableFuture<Receipt>> waiting = LongStream.range(0, 3000)
                .mapToObj(n -> log.anchor(anchor(n), true))
                .toList();
        CompletableFuture<Receipt> statement = log.submit(pin(1));
        await(waiting.get(0));
        LogView view = log.view();
        CompletableFuture<Void> reader =
                CompletableFuture.runAsync(() -> assertFails(Code.NOT_READY, "shutting down", () -> {
                    while (true) {
                        view.entries(0, 100);
                    }
                }));
        log.close();

        assertThat(waiting).allSatisfy(receipt -> assertThat(receipt).isCompleted());
        assertThat(statement).isCompleted();
        await(reader);
        assertRefused(Code.NOT_READY, "shutting down", log.anchor(anchor(-1), true));
        assertRefused(Code.NOT_READY, "shutting down", log.submit(pin(2)));
    }
}
