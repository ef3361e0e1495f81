package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertFails;
import static dev.ledgerwitness.server.internal.log.Logs.assertRefused;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static dev.ledgerwitness.server.internal.log.Logs.awaitThat;
import static dev.ledgerwitness.server.internal.log.Logs.digest;
import static dev.ledgerwitness.server.internal.log.Logs.fill;
import static dev.ledgerwitness.server.internal.log.Logs.pin;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.repair.Backup;
import dev.ledgerwitness.server.internal.repair.Restore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class QuorumTest {
    private static final Duration PATIENT = Duration.ofSeconds(60);
    private static final Duration HASTY = Duration.ofMillis(100);

    private final TwoClocks clock = new TwoClocks(Logs.START);
    private FakeWitness first;
    private FakeWitness second;

    @TempDir
    Path folder;

    @BeforeEach
    void startWitnesses() throws IOException {
        first = new FakeWitness(NoteSigner.witness("first.example", Logs.key("first")));
        second = new FakeWitness(
                NoteSigner.mlDsaWitness("second.example", digest("second").bytes()));
    }

    @AfterEach
    void stopWitnesses() {
        first.close();
        second.close();
    }

    private Ledger open(String name, int quorum, Duration timeout) {
        return Logs.open(
                folder.resolve(name),
                Logs.settings()
                        .witnesses(List.of(first.setting(), second.setting()))
                        .quorum(quorum)
                        .quorumTimeout(timeout)
                        .build(),
                clock);
    }

    private static List<String> cosigners(Ledger log, ProofFile proof) {
        return Logs.verify(log.policy(Optional.empty()), proof).cosignatures().keySet().stream()
                .map(Policy.Witness::name)
                .toList();
    }

    @Test
    void receiptsMeetTheQuorumUnderLoadAndAfterARestart() {
        for (int start = 0; start < 400; start += 200) {
            try (Ledger log = open("data", 2, PATIENT)) {
                fill(log, start, start + 199);
                assertThat(cosigners(
                                log,
                                await(log.anchor(anchor(start + 199), true)).proof()))
                        .containsExactly("own", "first.example", "second.example");
                assertThat(log.whyNotReady()).isEmpty();
            }
        }
    }

    @Test
    void aWitnessThatHangsOutsideTheQuorumIsNotWaitedFor() {
        try (Ledger log = open("data", 1, PATIENT)) {
            awaitThat(
                    "both have cosigned",
                    () -> log.view().checkpoint().signatures().size() == 4);
            second.mood = FakeWitness.Mood.HANGING;
            int before = second.requests.get();
            for (int n = 0; n < 10; n++) {
                assertThat(cosigners(log, await(log.anchor(anchor(n), true)).proof()))
                        .containsExactly("own", "first.example");
            }
            assertThat(second.requests.get() - before)
                    .as("ten receipts did not outlast ten of its requests")
                    .isLessThan(10);
        }
    }

    @ParameterizedTest
    @EnumSource(
            value = FakeWitness.Mood.class,
            names = {"DOWN", "FORGING", "BABBLING", "BOASTING"})
    void withoutTheQuorumEntriesAreKeptUnseenUntilItIsBack(FakeWitness.Mood mood) {
        try (Ledger log = open("data", 2, HASTY)) {
            awaitThat("it is ready", () -> log.whyNotReady().isEmpty());
            first.mood = mood;
            assertRefused(Code.QUORUM_UNAVAILABLE, "the entry is kept", log.submit(pin(1)));
            assertRefused(Code.QUORUM_UNAVAILABLE, "the entry is kept", log.submit(pin(1)));
            assertThat(log.whyNotReady().map(LedgerException::code)).contains(Code.QUORUM_UNAVAILABLE);
            assertThat(log.view().size()).isZero();
            assertThat(log.view().registry().authorNamed("author-1")).isEmpty();

            first.mood = FakeWitness.Mood.HONEST;
            awaitThat("it publishes by itself", () -> log.view().size() == 1);
            Receipt retry = await(log.submit(pin(1)));
            assertThat(retry.isNew()).isFalse();
            assertThat(cosigners(log, retry.proof())).hasSize(3);
        }
    }

    @Test
    void aRestartWithTheQuorumDownShowsOnlyWhatWasPublished() {
        try (Ledger log = open("data", 2, PATIENT)) {
            fill(log, 0, 3);
        }
        first.mood = FakeWitness.Mood.DOWN;
        for (int start = 0; start < 2; start++) {
            try (Ledger log = open("data", 2, HASTY)) {
                assertRefused(Code.QUORUM_UNAVAILABLE, "2 of the log's 2", log.anchor(anchor(3), true));
                assertThat(log.policy(Optional.empty())
                                .verify(log.view().checkpoint())
                                .size())
                        .isEqualTo(3);
            }
        }
        try (Ledger log = open("data", 0, HASTY)) {
            assertThat(log.view().size()).isEqualTo(4);
        }
    }

    @ParameterizedTest(name = "the witness serves its checkpoint: {0}")
    @ValueSource(booleans = {true, false})
    void aWitnessRevealsAtStartThatTheWholeMachineWasRolledBack(boolean servesCheckpoint) throws IOException {
        leaveAnOldCopy();
        first.servesCheckpoint = servesCheckpoint;
        second.mood = FakeWitness.Mood.DOWN;
        assertFails(
                Code.STORE_DAMAGED,
                "\"first.example\" has seen 3 entries, but the database has only 0",
                () -> open("old", 1, PATIENT));
    }

    @Test
    void aWitnessThatWasAwayAtStartStopsARolledBackLogLater() throws IOException {
        leaveAnOldCopy();
        first.mood = FakeWitness.Mood.DOWN;
        second.mood = FakeWitness.Mood.DOWN;
        try (Ledger log = open("old", 1, PATIENT)) {
            CompletableFuture<Receipt> waiting = log.anchor(anchor(100), true);
            first.mood = FakeWitness.Mood.HONEST;
            assertRefused(Code.NOT_READY, "out of date", waiting);
            assertThat(log.view().size()).isZero();
        }
    }

    @Test
    void witnessesVouchForARestoreWhoseGuardIsLost() throws IOException {
        leaveAnOldCopy();
        Path data = folder.resolve("data");
        Backup.run(data, folder.resolve("backup"), (done, total) -> {});
        Logs.delete(data.resolve("db"));
        Files.delete(data.resolve("keys/guard"));
        LogSettings settings = Logs.settings()
                .witnesses(List.of(first.setting(), second.setting()))
                .quorum(1)
                .build();
        Function<String, Restore.Report> restore = from -> Restore.run(
                data,
                settings,
                new Restore.Request(
                        List.of(folder.resolve(from).toString()), false, (done, total) -> {}, warning -> {}),
                clock);

        second.mood = FakeWitness.Mood.DOWN;
        assertFails(
                Code.STORE_DAMAGED, "has seen 3 entries, but the newest copy has only 0", () -> restore.apply("old"));
        assertFails(Code.STORE_DAMAGED, "too few witnesses answered", () -> restore.apply("backup"));
        second.mood = FakeWitness.Mood.HONEST;
        assertThat(restore.apply("backup").tree().size()).isEqualTo(3);
    }

    @Test
    void aWitnessThatWasShownOurOwnNewerCheckpointStopsNothing() {
        try (Ledger log = open("data", 1, PATIENT)) {
            awaitThat(
                    "both have cosigned",
                    () -> log.view().checkpoint().signatures().size() == 4);
            second.mood = FakeWitness.Mood.HANGING;
            fill(log, 0, 1);
            fill(log, 1, 2);
            second.wakeHavingSeen(log.view().checkpoint());
            awaitThat(
                    "it cosigns the newest",
                    () -> log.view().checkpoint().signatures().size() == 4
                            || log.whyNotReady().isPresent());
            assertThat(log.whyNotReady()).isEmpty();
        }
    }

    @Test
    void aNeededWitnessThatWasShownABackupsCheckpointDoesNotStallTheLog() throws IOException {
        try (Ledger log = open("data", 2, HASTY)) {
            awaitThat("it is ready", () -> log.whyNotReady().isEmpty());
            first.mood = FakeWitness.Mood.DOWN;
            for (int n = 0; n < 2; n++) {
                assertRefused(Code.QUORUM_UNAVAILABLE, "the entry is kept", log.anchor(anchor(n), true));
            }
            Backup.run(folder.resolve("data"), folder.resolve("backup"), (done, total) -> {});
            first.wakeHavingSeen(SignedCheckpoint.parse(Files.readAllBytes(folder.resolve("backup/checkpoint"))));
            awaitThat("it publishes by itself", () -> log.view().size() == 2);
        }
    }

    @Test
    void aRepeatGetsAReceiptOnlyUnderACheckpointThatMeetsTheQuorum() {
        try (Ledger log = Logs.open(folder.resolve("data"), clock)) {
            fill(log, 0, 1);
        }
        first.mood = FakeWitness.Mood.DOWN;
        try (Ledger log = open("data", 2, HASTY)) {
            assertRefused(Code.QUORUM_UNAVAILABLE, "the entry is kept", log.anchor(anchor(0), true));
            first.mood = FakeWitness.Mood.HONEST;
            awaitThat("it is ready", () -> log.whyNotReady().isEmpty());
        }
        first.mood = FakeWitness.Mood.DOWN;
        try (Ledger log = open("data", 2, HASTY)) {
            assertThat(cosigners(log, await(log.anchor(anchor(0), true)).proof()))
                    .hasSize(3);
        }
    }

    @Test
    void twoKeysOfOneWitnessAreBothPublishedAndCountOnce() throws IOException {
        try (FakeWitness moving = new FakeWitness(
                NoteSigner.witness("own", Logs.key("old")), NoteSigner.witness("own", Logs.key("new")))) {
            assertFails(
                    Code.BAD_USAGE,
                    "number of witnesses, 1, not 2",
                    () -> Logs.settings().witnesses(moving.settings()).quorum(2).build());
            List<LogSettings.Witness> all = Stream.concat(moving.settings().stream(), Stream.of(first.setting()))
                    .toList();
            try (Ledger log = Logs.open(
                    folder,
                    Logs.settings()
                            .witnesses(all)
                            .quorum(2)
                            .quorumTimeout(PATIENT)
                            .build(),
                    clock)) {
                ProofFile proof = await(log.anchor(anchor(0), true)).proof();
                assertThat(cosigners(log, proof))
                        .containsExactly("own", "witness-own+1", "witness-own+2", "first.example");
                SignedCheckpoint oneParty = new SignedCheckpoint(
                        proof.checkpoint().checkpoint(),
                        proof.checkpoint().signatures().subList(0, 4));
                assertFails(
                        Code.BAD_CHECKPOINT,
                        "lacks the policy's quorum",
                        () -> log.policy(Optional.empty()).verify(oneParty));
            }
        }
    }

    private void leaveAnOldCopy() throws IOException {
        Startup.init(folder.resolve("data"), Logs.settings().build(), clock);
        Logs.copy(folder.resolve("data"), folder.resolve("old"));
        try (Ledger log = open("data", 2, PATIENT)) {
            fill(log, 0, 3);
        }
    }

    @Test
    void theLogCanAddAnMlDsaCosignatureOfItsOwn() {
        Policy before;
        try (Ledger log = Logs.open(folder, clock)) {
            before = log.policy(Optional.empty());
        }
        try (Ledger log = Logs.open(folder, Logs.settings().mlDsa(true).build(), clock)) {
            ProofFile proof = await(log.anchor(anchor(0), true)).proof();
            assertThat(cosigners(log, proof)).containsExactly("own", "own-ml-dsa");
            assertThat(log.witnessSigners())
                    .extracting(signer -> signer.key().name())
                    .containsExactly(Logs.ORIGIN + "/witness", Logs.ORIGIN + "/witness");
            assertThat(Logs.verify(before, proof).size()).isEqualTo(1);
        }
    }
}
