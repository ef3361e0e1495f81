package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertFails;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static dev.ledgerwitness.server.internal.log.Logs.fill;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.publish.Publisher;
import dev.ledgerwitness.server.internal.repair.Backup;
import dev.ledgerwitness.server.internal.repair.Fsck;
import dev.ledgerwitness.server.internal.sequencer.Appender;
import dev.ledgerwitness.server.internal.sequencer.Health;
import dev.ledgerwitness.server.internal.sequencer.LogClock;
import dev.ledgerwitness.server.internal.sequencer.Sequencer;
import dev.ledgerwitness.server.internal.sequencer.Submission;
import dev.ledgerwitness.server.internal.store.Store;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.ServerProcess;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StartupTest {
    private final TwoClocks clock = new TwoClocks(Logs.START);

    @TempDir
    Path folder;

    private Path data;

    @BeforeEach
    void makeALog() {
        data = folder.resolve("data");
        append(data, 0, 5);
    }

    private void append(Path directory, long from, long to) {
        try (Ledger log = Logs.open(directory, clock)) {
            fill(log, from, to);
        }
    }

    private void assertRefuses(Code code, String words) {
        assertFails(code, words, () -> Logs.open(data, clock).close());
    }

    @Test
    void anOldDatabaseIsNeverSigned() throws IOException {
        Logs.copy(data.resolve("db"), folder.resolve("old"));
        append(data, 5, 6);
        Logs.delete(data.resolve("db"));
        Logs.copy(folder.resolve("old"), data.resolve("db"));
        assertRefuses(Code.STORE_DAMAGED, "the guard has seen 6 entries, but the database has only 5");
    }

    @Test
    void aLargerDatabaseOfAnotherHistoryIsNeverSigned() throws IOException {
        Path twin = folder.resolve("twin");
        Logs.copy(data, twin);
        append(data, 5, 6);
        append(twin, 100, 103);
        Logs.delete(data.resolve("db"));
        Logs.copy(twin.resolve("db"), data.resolve("db"));
        assertRefuses(Code.STORE_DAMAGED, "the guard has seen another tree of size 6");
    }

    @Test
    void aMirrorRevealsThatTheWholeMachineWasRolledBack() throws IOException {
        Path old = folder.resolve("old");
        Logs.copy(data, old);
        append(data, 5, 6);
        Backup.run(data, folder.resolve("mirror"), (done, total) -> {});
        LogSettings mirrored = Logs.settings()
                .mirrors(List.of(
                        folder.resolve("away").toString(),
                        folder.resolve("mirror").toString()))
                .build();

        assertFails(Code.STORE_DAMAGED, "mirror has seen 6 entries", () -> Logs.open(old, mirrored, clock));
        Logs.open(data, mirrored, clock).close();
    }

    @Test
    void keysWithAMissingOrEmptyDatabaseMakeNoNewLog() throws IOException {
        Logs.delete(data.resolve("db"));
        assertRefuses(Code.STORE_DAMAGED, "is missing or empty");
        Files.createDirectory(data.resolve("db"));
        assertRefuses(Code.STORE_DAMAGED, "is missing or empty");
        Store.create(data.resolve("db")).close();
        assertRefuses(Code.STORE_DAMAGED, "is missing or empty");
        Logs.delete(data.resolve("db"));
        assertFails(
                Code.STORE_DAMAGED,
                "already signed 5 entries",
                () -> Startup.init(data, LogSettings.defaults(), clock));
    }

    @Test
    void keysPutBackWithoutTheirGuardMakeNoNewLog() throws IOException {
        Logs.delete(data.resolve("db"));
        Files.delete(data.resolve("keys/guard"));
        assertFails(
                Code.STORE_DAMAGED,
                "already signed for \"" + Logs.ORIGIN,
                () -> Startup.init(data, LogSettings.defaults(), clock));
        assertThat(data.resolve("keys/guard")).doesNotExist();
    }

    @Test
    void aMirrorRevealsARollbackToBeforeTheKeysWereReplaced() throws IOException {
        Path old = folder.resolve("old");
        Logs.copy(data, old);
        ServerCli cli = new ServerCli(folder);
        cli.ok("keys replace");
        append(data, 5, 6);
        cli.ok("keys finish");
        append(data, 6, 7);
        cli.ok("backup mirror");
        LogSettings mirrored = Logs.settings()
                .mirrors(List.of(folder.resolve("mirror").toString()))
                .build();

        assertFails(
                Code.STORE_DAMAGED,
                "under a key that this server does not know, has seen 7 entries",
                () -> Logs.open(old, mirrored, clock));
    }

    @Test
    void aFailedWriteOfTheGuardPublishesNothingAndARetryGivesOneEntry() {
        Path fresh = folder.resolve("fresh");
        LogIdentity identity = Startup.init(fresh, Logs.settings().build(), clock);
        Health health = new Health();
        MeterRegistry metrics = new SimpleMeterRegistry();
        Duration minute = Duration.ofMinutes(1);
        Guard guard = Guard.open(fresh.resolve("keys/guard"));
        try (Store store = Store.open(fresh.resolve("db"));
                Publisher publisher = new Publisher(
                        store, guard, new Publisher.Witnesses(List.of(), 0, minute), Role.ALONE, health, metrics);
                Sequencer sequencer = new Sequencer(
                        new Appender(store, store::commit, identity.signers()::sign, health),
                        Role.ALONE,
                        new LogClock(clock, clock::nanoTime, Logs.START),
                        new Sequencer.Limits(minute, 1),
                        health,
                        publisher::accept,
                        metrics)) {
            sequencer.start();
            publisher.flush().join();
            guard.close();
            Submission submission = new Submission(anchor(0), true, new CompletableFuture<>());
            sequencer.submit(submission);
            assertFails(Code.NOT_READY, "a write failed", () -> await(submission.outcome()));
            assertThat(publisher.published().size()).isZero();
        }
        try (Ledger log = Logs.open(fresh, clock)) {
            assertThat(await(log.anchor(anchor(0), true)).isNew()).isFalse();
        }
        assertThat(Fsck.run(fresh, (done, total) -> {}).tree().size()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"log", "witness"})
    void anotherKeyIsRefused(String role) throws IOException {
        Files.write(data.resolve("keys/" + role + ".key"), KeyFiles.encodePrivate(Logs.key("other")));
        assertRefuses(Code.STORE_DAMAGED, "not signed by the " + role + " key");
    }

    @Test
    void lostKeysOrAnotherOriginAreRefused() throws IOException {
        assertFails(
                Code.BAD_USAGE,
                "an origin cannot change",
                () -> Logs.open(data, Logs.settings().origin("other.example").build(), clock));
        Logs.delete(data.resolve("keys"));
        assertRefuses(Code.STORE_DAMAGED, "put the keys back");
    }

    @Test
    void theGuardSurvivesDamageToEitherSlotButNotToBoth() throws IOException {
        Path guard = data.resolve("keys/guard");
        for (int slot = 0; slot < 2; slot++) {
            flip(guard, slot * 4096 + 20);
            append(data, 5 + slot, 6 + slot);
            assertThat(Guard.read(guard).tree().size()).isEqualTo(6 + slot);
        }
        flip(guard, 20);
        flip(guard, 4096 + 20);
        assertRefuses(Code.STORE_DAMAGED, "guard is damaged");
        Files.delete(guard);
        assertRefuses(Code.STORE_DAMAGED, "guard is missing");
    }

    @Test
    void aNewerFormatIsRefusedUntouched() throws IOException {
        Files.writeString(data.resolve("db/LEDGER_FORMAT"), "99\n");
        Map<Path, Hash> before = contents(data);
        assertRefuses(Code.UPGRADE_NEEDED, "has format 99");
        assertFails(Code.UPGRADE_NEEDED, "has format 99", () -> Fsck.run(data, (done, total) -> {}));
        assertThat(contents(data)).isEqualTo(before);
    }

    @Test
    void aSecondOpenerIsRefusedAndTheFirstGoesOn() {
        try (Ledger log = Logs.open(data, clock)) {
            assertRefuses(Code.BAD_USAGE, "in use by another ledger-server");
            ServerProcess second = ServerProcess.launch(ServerProcess.java(), data, Map.of());
            try (second) {
                assertThat(second.awaitExit()).isEqualTo(2);
                assertThat(second.output()).contains("in use by another ledger-server");
            }
            assertThat(await(log.anchor(anchor(5), true)).leaf().index()).isEqualTo(5);
        }
    }

    @Test
    void aTornTailOfTheWriteAheadLogIsTolerated() throws IOException {
        Path wal = crash();
        byte[] start = Arrays.copyOf(Files.readAllBytes(wal), 12);
        Files.write(wal, start, StandardOpenOption.APPEND);
        try (Ledger log = Logs.open(data, clock)) {
            assertThat(log.view().size()).isEqualTo(8);
        }
    }

    @Test
    void aShortenedWriteAheadLogIsCaughtByTheGuard() throws IOException {
        Path wal = crash();
        byte[] whole = Files.readAllBytes(wal);
        Files.write(wal, Arrays.copyOf(whole, new String(whole, ISO_8859_1).lastIndexOf("\"index\":7")));
        assertRefuses(Code.STORE_DAMAGED, "the guard has seen 8 entries, but the database has only 7");
    }

    @Test
    void aSignatureThatAPowerCutToreIsMadeAgain() throws IOException {
        Path wal = crash();
        Files.write(wal, Arrays.copyOf(Files.readAllBytes(wal), (int) Files.size(wal) - 10));
        try (Ledger log = Logs.open(data, clock)) {
            Logs.verify(log.policy(Optional.empty()), log.view().proof(7));
        }
    }

    @Test
    void damageInsideTheWriteAheadLogIsRefused() throws IOException {
        flip(crash(), 100);
        assertRefuses(Code.STORE_DAMAGED, "the guard has seen 8 entries, but the database has only 5");
    }

    /** Leaves the directory as a killed process would, and returns its write-ahead log. */
    private Path crash() throws IOException {
        Path crashed = folder.resolve("crashed");
        try (Ledger log = Logs.open(data, clock)) {
            LongStream.range(5, 8).forEach(n -> await(log.anchor(anchor(n), true)));
            Logs.copy(data, crashed);
        }
        data = crashed;
        try (Stream<Path> files = Files.list(data.resolve("db"))) {
            return files.filter(file -> file.toString().endsWith(".log"))
                    .max(Comparator.naturalOrder())
                    .orElseThrow();
        }
    }

    private static void flip(Path file, int offset) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        bytes[offset] ^= 1;
        Files.write(file, bytes);
    }

    private static Map<Path, Hash> contents(Path directory) throws IOException {
        Map<Path, Hash> contents = new HashMap<>();
        try (Stream<Path> files = Files.walk(directory)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                contents.put(file, Hash.sha256(Files.readAllBytes(file)));
            }
        }
        return contents;
    }
}
