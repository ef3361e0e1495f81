package dev.ledgerwitness.server.internal.store;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertFails;
import static dev.ledgerwitness.server.internal.log.Logs.assertRefused;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static dev.ledgerwitness.server.internal.log.Logs.pin;
import static dev.ledgerwitness.server.internal.log.Logs.revocation;
import static dev.ledgerwitness.server.internal.log.Logs.rotation;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.log.TwoClocks;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Particular accidents, and exactly what follows from each. {@link RandomDamageTest} tries the rest. */
class KnownDamageTest {
    private static final int SIZE = 300;

    private final Random random = new Random(1);

    @TempDir
    static Path sound;

    @TempDir
    Path folder;

    private Path data;
    private ServerCli cli;

    @BeforeAll
    static void makeALog() {
        try (Ledger log = Logs.open(sound, new TwoClocks(Instant.parse("2020-01-01T00:00:00Z")))) {
            await(log.submit(pin(1)));
            await(log.submit(rotation(1, 1)));
            await(log.submit(revocation(1, 0, Reason.COMPROMISED)));
            Logs.fill(log, 3, SIZE);
        }
    }

    @BeforeEach
    void copyIt() throws IOException {
        data = folder.resolve("data");
        cli = new ServerCli(folder);
        Logs.copy(sound, data);
    }

    private Ledger open() {
        return Logs.open(data, new TwoClocks(Instant.now()));
    }

    private void killAfter(Consumer<DirectLog> rounds) throws IOException {
        Path running = Files.move(data, folder.resolve("running"));
        try (DirectLog log = new DirectLog(running)) {
            rounds.accept(log);
            log.copyTo(data);
        }
        Logs.delete(running);
    }

    private void tearLastWrite() throws IOException {
        tearLastWrite(2);
    }

    /** Zeroes its last half, quarter or so on. A write has its leaves first, and its checkpoint last. */
    private void tearLastWrite(int fraction) throws IOException {
        Path wal = DatabaseFiles.newestLog(data);
        List<DatabaseFiles.Extent> records = DatabaseFiles.records(wal);
        DatabaseFiles.Extent last = records.get(records.size() - 1);
        DatabaseFiles.zero(wal, last.to() - (last.to() - last.from()) / fraction, last.to());
    }

    private void assertRefusesUntouched(String words) throws IOException {
        Map<Path, Hash> before = DatabaseFiles.contents(data);
        assertFails(Code.STORE_DAMAGED, words, () -> open().close());
        assertThat(DatabaseFiles.contents(data)).isEqualTo(before);
    }

    private void assertServes(long size) {
        assertThat(cli.ok("fsck --json").json().natural("size")).isEqualTo(size);
        try (Ledger log = open()) {
            assertThat(await(log.anchor(anchor(-1), true)).leaf().index()).isEqualTo(size);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTornWriteThatNobodyHeardOfIsDropped(boolean restoreFirst) throws IOException {
        killAfter(log -> log.fillTo(320).commit(List.of(anchor(320))));
        tearLastWrite();
        if (restoreFirst) {
            cli.ok("restore");
        }
        assertServes(320);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void soIsAnIntactWriteAfterIt(boolean restoreFirst) throws IOException {
        killAfter(log -> log.fillTo(310).commit(List.of(anchor(310))).commit(List.of(anchor(311))));
        Path wal = DatabaseFiles.newestLog(data);
        DatabaseFiles.Extent torn = DatabaseFiles.records(wal).get(1);
        DatabaseFiles.zero(wal, torn.from() + 100, torn.to());
        if (restoreFirst) {
            assertThat(cli.ok("restore").err()).contains("dropping the entries from 310 on");
        }
        assertServes(310);
    }

    @Test
    void aTornWriteThatWasAcknowledgedIsRefusedAndItsEntryRecovered() throws IOException {
        killAfter(log -> log.fillTo(321));
        tearLastWrite(4);
        assertRefusesUntouched("the guard has seen 321 entries, but the database has only 320");
        cli.ok("restore");
        assertServes(321);
    }

    @Test
    void anAcknowledgedEntryThatIsGoneIsNeverSignedOver() throws IOException {
        killAfter(log -> log.fillTo(321));
        tearLastWrite(1);
        assertRefusesUntouched("the guard has seen 321 entries");
        TestCli.Result restore = cli.run("restore --assume-newest");
        assertThat(restore.exit()).isEqualTo(1);
        assertThat(restore.err()).contains("the guard has seen 321 entries, but the newest copy has only 320");
    }

    @Test
    void halfAGuardCannotVouchForATornWrite() throws IOException {
        killAfter(log -> log.fillTo(321));
        tearLastWrite();
        Path guard = data.resolve("keys/guard");
        int newest = ByteBuffer.wrap(Files.readAllBytes(guard)).getLong(16) == 321 ? 0 : 4096;
        Harm.FLIP.toPart(guard, newest, newest + 68, random);
        assertRefusesUntouched("so is half of the guard");
        TestCli.Result restore = cli.run("restore");
        assertThat(restore.exit()).isEqualTo(1);
        assertThat(restore.err()).contains("the guard is lost or damaged", "--assume-newest");
    }

    @Test
    void aWriteThatSeemsCutShortHidesNoLaterOne() throws IOException {
        killAfter(log -> log.fillTo(330));
        Path wal = DatabaseFiles.newestLog(data);
        byte[] bytes = Files.readAllBytes(wal);
        bytes[5] = 0x7F;
        Files.write(wal, bytes);
        assertRefusesUntouched("the guard has seen 330 entries, but the database has only 300");
        cli.ok("restore");
        assertServes(330);
    }

    @Test
    void aHoleThatRocksDbWouldSkipIsRefused() throws IOException {
        killAfter(log -> log.acknowledge(List.of(pin(2)))
                .acknowledge(List.of(revocation(2, 0, Reason.COMPROMISED)))
                .acknowledge(List.of(pin(3))));
        Path wal = DatabaseFiles.newestLog(data);
        List<DatabaseFiles.Extent> records = DatabaseFiles.records(wal);
        byte[] bytes = Files.readAllBytes(wal);
        // As if the revocation had filled the rest of its block, and that had been zeroed.
        Files.write(wal, Arrays.copyOf(Arrays.copyOf(bytes, records.get(0).to()), DatabaseFiles.BLOCK));
        Files.write(wal, Arrays.copyOfRange(bytes, records.get(2).from(), bytes.length), StandardOpenOption.APPEND);
        assertRefusesUntouched("writes are missing from the middle");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anOlderWriteAheadLogThatIsLostHidesNoRevocation(boolean zeroed) throws IOException {
        killAfter(log -> log.acknowledge(List.of(revocation(1, 1, Reason.COMPROMISED)))
                .fillTo(304)
                .acknowledge(List.of(pin(2)))
                .fillTo(320)
                .flushLeaves()
                .fillTo(512 + 16));
        Path older = DatabaseFiles.named(data, ".*\\.log").get(0);
        if (zeroed) {
            DatabaseFiles.zero(older, 0, (int) Files.size(older));
        } else {
            Files.delete(older);
        }
        assertRefusesUntouched("restore");
        cli.ok("restore");
        try (Ledger log = open()) {
            assertRefused(Code.KEY_REVOKED, "revoked", log.anchor(anchor(-1, "key-1-1"), true));
        }
    }

    @Test
    void aManifestCutAtAnyRecordCostsNoTableFile() throws IOException {
        killAfter(log ->
                log.acknowledge(List.of(revocation(1, 1, Reason.COMPROMISED))).fillTo(310));
        killAfter(log -> log.acknowledge(List.of(pin(2))).fillTo(320));
        Path whole = Files.move(data, folder.resolve("whole"));
        for (DatabaseFiles.Extent lost : DatabaseFiles.records(DatabaseFiles.last(whole, "MANIFEST-.*"))) {
            Logs.copy(whole, data);
            Path manifest = DatabaseFiles.last(data, "MANIFEST-.*");
            Files.write(manifest, Arrays.copyOf(Files.readAllBytes(manifest), lost.from()));
            Map<Path, Hash> before = DatabaseFiles.contents(data);
            if (catchThrowable(() -> open().close()) != null) {
                assertThat(DatabaseFiles.contents(data)).isEqualTo(before);
                cli.ok("restore");
            }
            assertThat(cli.ok("fsck --json").json().natural("size")).isEqualTo(320);
            Logs.delete(data);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"TRUNCATE", "ZERO", "FLIP"})
    void leavesOutliveTheIndexOfTheirTableFile(Harm harm) throws IOException {
        try (DirectLog log = new DirectLog(data)) {
            log.acknowledge(List.of(pin(2)));
        }
        for (Path file : DatabaseFiles.tableFiles(data, Table.LEAVES)) {
            byte[] bytes = Files.readAllBytes(file);
            harm.toPart(file, bytes.length - 8, bytes.length, random);
            harm.toPart(file, bytes.length - 900, bytes.length - 8, random);
        }
        assertThat(cli.ok("restore").err()).contains("cannot read", ".sst");
        assertServes(SIZE + 1);
    }

    private void dropIdentity(Anchor anchor) {
        Harm.DROP.toRow(data, Table.IDENTITIES, Layout.number(Layout.shortened(anchor.manifest())), random);
    }

    @Test
    void aRepeatInTheTreeIsOnlyAWarning() {
        dropIdentity(anchor(9));
        assertThat(cli.fails(1, "fsck")).contains("the index of identities lacks entry 9");
        try (Ledger log = open()) {
            assertThat(await(log.anchor(anchor(9), true)).leaf().index()).isEqualTo(SIZE);
        }
        for (String command : List.of("fsck", "restore", "fsck")) {
            assertThat(cli.ok(command).err()).containsOnlyOnce("entry 300 repeats entry 9");
        }
        try (Ledger log = open()) {
            assertThat(await(log.anchor(anchor(9), true)).leaf().index()).isEqualTo(9);
        }
        assertServes(SIZE + 1);
    }

    @Test
    void soAreEntriesThatALostRowLetIn() {
        Harm.DROP.toRow(data, Table.AUTHORS, Layout.owner(Logs.fingerprint("key-1-0")), random);
        Harm.DROP.toRow(data, Table.AUTHORS, Layout.name("author-1"), random);
        Statement.Pin second = (Statement.Pin) pin(2).statement();
        try (Ledger log = open()) {
            await(log.anchor(anchor(-2, "key-1-0"), true));
            await(log.submit(Logs.signed(new Statement.Pin(
                    Logs.ORIGIN,
                    second.author(),
                    Optional.of("author-1"),
                    second.masterKey(),
                    second.key(),
                    second.activeFromVersion()))));
        }
        for (String command : List.of("restore", "fsck")) {
            assertThat(cli.ok(command).err())
                    .contains(
                            "entry 300 should have been refused",
                            "revoked",
                            "entry 301 should have been refused",
                            "the name belongs to");
        }
        try (Ledger log = open()) {
            assertThat(log.view().keyEntries(0, 302, 10).items())
                    .extracting(Leaf::index)
                    .containsExactly(0L, 1L, 2L, 301L);
            assertThat(log.view().registry().author(second.author())).isEmpty();
            assertRefused(Code.KEY_REVOKED, "revoked", log.anchor(anchor(-3, "key-1-0"), true));
        }
    }

    @ParameterizedTest
    @EnumSource(Harm.class)
    void aDamagedLeafStopsTheLogAndIsNotLoggedAgain(Harm harm) {
        cli.ok("backup copy");
        harm.toRow(data, Table.LEAVES, Layout.number(9), random);
        try (Ledger log = open()) {
            assertRefused(Code.NOT_READY, "its database is damaged", log.anchor(anchor(9), true));
            assertThat(log.whyNotReady()).isPresent();
        }
        assertThat(cli.fails(1, "restore")).contains("entry 9");
        cli.ok("restore --from copy");
        assertServes(SIZE);
    }

    @Test
    void aReadThatMeetsDamageFailsTheReadinessCheck() {
        Harm.DROP.toRow(data, Table.LEAVES, Layout.number(9), random);
        try (TestServer server = TestServer.start(data)) {
            server.get("/readyz").expect(200);
            server.get("/tile/entries/000").expect(503);
            server.get("/readyz").expect(503);
            server.get("/tile/entries/001.p/44").expect(200);
        }
    }

    @Test
    void aListOfKeyEntriesWithOneMissingIsNeverServed() {
        Harm.DROP.toRow(data, Table.AUTHORS, Layout.numbered(Layout.KEY_ENTRIES, 1), random);
        try (Ledger log = open()) {
            assertFails(Code.STORE_DAMAGED, "lacks entry 1", () -> log.view().keyEntries(0, SIZE, 1));
            assertThat(log.whyNotReady()).isPresent();
        }
    }

    @Test
    void aWrongTimeOnTheStoredCheckpointNeverReachesTheGuard() throws IOException {
        try (Store store = Store.open(data.resolve("db"))) {
            DatedCheckpoint head = store.committed().orElseThrow();
            store.resume(head);
            store.commit(store.newBatch(), new DatedCheckpoint(head.note(), Instant.parse("2999-01-01T00:00:00Z")));
        }
        assertRefusesUntouched("not the one that was signed");
        cli.ok("restore");
        assertServes(SIZE);
    }

    @Test
    void oneBundleIsPiecedTogetherFromCopiesThatEachLackPartOfIt() throws IOException {
        cli.ok("backup old");
        try (DirectLog log = new DirectLog(data)) {
            log.fillTo(330);
        }
        cli.ok("backup new");
        Harm.DROP.toRow(data, Table.LEAVES, Layout.number(260), random);
        Harm.DROP.toRow(data, Table.LEAVES, Layout.number(325), random);
        Path bundle = folder.resolve("new/tile/entries/001.p/74");
        DatabaseFiles.zero(bundle, 0, (int) Files.size(bundle) / 2);
        Files.delete(folder.resolve("new/checkpoint"));
        assertThat(cli.fails(1, "restore --from old")).contains("no copy has entry 325 intact");
        cli.ok("restore --from old --from new");
        assertServes(330);
    }

    @Test
    void entriesBeyondEveryCheckpointAreNeverSignedOver() throws IOException {
        byte[] oldGuard = Files.readAllBytes(data.resolve("keys/guard"));
        try (DirectLog log = new DirectLog(data)) {
            log.fillTo(330);
        }
        Harm.DROP.toRow(data, Table.META, Layout.COMMITTED, random);
        Files.write(data.resolve("keys/guard"), oldGuard);
        assertThat(cli.fails(1, "restore --assume-newest")).contains("has more than the 300 entries");
    }
}
