package dev.ledgerwitness.server.internal.cli;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertRefused;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static dev.ledgerwitness.server.internal.log.Logs.fill;
import static dev.ledgerwitness.server.internal.log.Logs.pin;
import static dev.ledgerwitness.server.internal.log.Logs.revocation;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.internal.log.source.TileLog;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.log.TwoClocks;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecoveryTest {
    private final TwoClocks clock = new TwoClocks(Instant.parse("2020-01-01T00:00:00Z"));

    @TempDir
    Path folder;

    private Path data;
    private ServerCli cli;

    @BeforeEach
    void makeALog() {
        data = folder.resolve("data");
        cli = new ServerCli(folder);
        try (Ledger log = Logs.open(data, clock)) {
            await(log.submit(pin(1)));
            await(log.submit(revocation(1, 0, Reason.RETIRED)));
            fill(log, 2, 300);
        }
    }

    private void append(long from, long to) {
        try (Ledger log = Logs.open(data, clock)) {
            fill(log, from, to);
        }
    }

    private void assertRestoredTo(long size) {
        assertThat(cli.ok("fsck --json").json().natural("size")).isEqualTo(size);
        try (Ledger log = Logs.open(data, new TwoClocks(Instant.now()))) {
            assertThat(await(log.anchor(anchor(7), true)).isNew()).isFalse();
            assertRefused(Code.KEY_REVOKED, "revoked", log.anchor(anchor(-1, "key-1-0"), true));
            assertThat(await(log.anchor(anchor(-1), true)).leaf().index()).isEqualTo(size);
        }
    }

    @Test
    void backupsOfALogUnderLoadAreWholeAndAddOnlyWhatIsNew() {
        try (Ledger log = Logs.open(data, clock)) {
            AtomicBoolean stop = new AtomicBoolean();
            CompletableFuture<Void> load = CompletableFuture.runAsync(() -> {
                for (long n = 300; !stop.get() && n < 20_000; n += 3) {
                    fill(log, n, n + 3);
                }
            });
            long size = 0;
            for (int round = 0; round < 3; round++) {
                long promised = log.view().size();
                JsonObject report = cli.ok("backup copy --json").json();
                assertThat(report.natural("size"))
                        .isGreaterThanOrEqualTo(promised)
                        .isEqualTo(size + report.natural("added"));
                size = report.natural("size");
                TileLog copy = new TileLog(TileReader.in(folder.resolve("copy")));
                for (long index : new long[] {0, 299, size - 1}) {
                    Logs.verify(log.policy(Optional.empty()), copy.proof(index, copy.checkpoint()));
                }
            }
            assertThat(cli.ok("fsck").out()).contains("is sound", "1 author");
            assertThat(cli.fails(2, "restore --from copy")).contains("in use by another ledger-server");
            stop.set(true);
            await(load);
        }
    }

    @Test
    void aBackupNeverOverwritesAnythingElse() throws IOException {
        cli.ok("init --data other --origin " + Logs.ORIGIN);
        cli.ok("backup --data other theirs");
        assertThat(cli.fails(2, "backup theirs")).contains("another log");
        assertThat(cli.fails(2, "backup other")).contains("has other files");
        assertThat(cli.fails(1, "restore --from theirs")).contains("not a copy of the log whose keys are here");
        assertThat(cli.fails(2, "backup --data nowhere copy")).contains("no database");

        Logs.copy(data, folder.resolve("old"));
        append(300, 301);
        cli.ok("backup copy");
        assertThat(cli.fails(1, "backup --data old copy")).contains("has seen 301 entries");
    }

    @Test
    void anOldBackupIsRefusedAloneAndCaughtUpFromAMirror() throws IOException {
        cli.ok("backup old");
        cli.ok("backup newer");
        append(300, 600);
        cli.ok("backup newer");
        assertThat(folder.resolve("newer/tile/entries").toFile().list())
                .containsExactlyInAnyOrder("000", "001", "002.p");
        Logs.copy(data, folder.resolve("live"));
        Logs.delete(data.resolve("db"));

        assertThat(cli.fails(1, "restore --from old --assume-newest"))
                .contains("the guard has seen 600 entries, but the newest copy has only 300");
        assertThat(data.resolve("db")).doesNotExist();
        try (TestServer mirror = TestServer.start(folder.resolve("live"))) {
            assertThat(cli.ok("restore --from old --mirror " + mirror.url()).out())
                    .contains("600 entries");
        }
        assertRestoredTo(600);
    }

    @Test
    void anOldDatabasePutBackIsCaughtUpAndKept() throws IOException {
        Logs.copy(data.resolve("db"), folder.resolve("old"));
        append(300, 513);
        cli.ok("backup mirror");
        Files.delete(folder.resolve("mirror/tile/entries/000"));
        Logs.delete(data.resolve("db"));
        Logs.copy(folder.resolve("old"), data.resolve("db"));

        assertThat(Path.of(cli.ok("restore --from mirror --json").json().string("replaced")))
                .isNotEmptyDirectory();
        assertRestoredTo(513);
    }

    @Test
    void withOnlyThePrivateKeysTheOperatorMustVouchForTheMirror() throws IOException {
        cli.ok("backup mirror");
        Logs.delete(data.resolve("db"));
        Files.delete(data.resolve("keys/guard"));
        Files.delete(data.resolve("keys/public"));

        assertThat(cli.fails(2, "restore --from mirror")).contains("--origin");
        assertThat(cli.fails(1, "restore --from mirror --origin " + Logs.ORIGIN))
                .contains("--assume-newest");
        cli.ok("restore --from mirror --assume-newest --origin " + Logs.ORIGIN);
        assertRestoredTo(300);
    }

    @Test
    void aDamagedBundleIsNamedAndTakenFromAnotherCopy() throws IOException {
        cli.ok("backup bad");
        cli.ok("backup good");
        Path bundle = folder.resolve("bad/tile/entries/001.p/44");
        Files.writeString(
                bundle, Files.readString(bundle, ISO_8859_1).replaceFirst("signer\"", "singer\""), ISO_8859_1);
        Logs.delete(data.resolve("db"));

        assertThat(cli.fails(1, "restore --from bad"))
                .contains("nothing was restored", "entry 256 does not match its hash");
        assertThat(data.resolve("db.restoring")).doesNotExist();
        assertThat(cli.ok("restore --from bad --from good").err()).contains("entry 256", "taken from");
        assertRestoredTo(300);
    }

    @Test
    void aDatabaseBehindALinkIsRebuiltWhereTheLinkLeads() throws IOException {
        Path disk = Files.createDirectory(folder.resolve("disk")).toRealPath();
        Files.move(data.resolve("db"), disk.resolve("ledger"));
        Files.createSymbolicLink(data.resolve("db"), disk.resolve("ledger"));

        assertThat(cli.ok("restore --json").json().string("replaced")).startsWith(disk + "/ledger.replaced-");
        assertThat(data.resolve("db")).isSymbolicLink();
        assertRestoredTo(300);
    }

    @Test
    void aWitnessThatHasLostItsRecordsIsWarned() throws IOException {
        String key = NoteSigner.log("other.example", Logs.key("other")).key().toString();
        ServerCli witness = new ServerCli(folder, Map.of("LEDGER_SERVER_WITNESS_FOR", key));
        assertThat(witness.ok("restore").err()).contains("witness/ is missing", "keys replace --only witness");
        Files.createDirectory(data.resolve("witness"));
        assertThat(witness.ok("restore").err()).doesNotContain("witness/");
    }

    @Test
    void missingOrStrangeKeysAreNamed() throws IOException {
        assertThat(cli.fails(2, "restore --data typo")).contains("there are no keys in", "--data");
        assertThat(folder.resolve("typo")).doesNotExist();

        Files.write(data.resolve("keys/witness.key"), KeyFiles.encodePrivate(Logs.key("new witness")));
        assertThat(cli.ok("restore").err()).contains("the witness key that this server holds has never signed");
        Files.write(data.resolve("keys/log.key"), KeyFiles.encodePrivate(Logs.key("new log")));
        assertThat(cli.fails(2, "restore")).contains("the log key that this server holds has never signed");
    }

    @Test
    void aCopyOfAnotherHistoryIsNeverSigned() throws IOException {
        Logs.copy(data, folder.resolve("twin"));
        append(300, 301);
        try (Ledger twin = Logs.open(folder.resolve("twin"), clock)) {
            fill(twin, 900, 905);
        }
        Logs.delete(data.resolve("db"));
        assertThat(cli.fails(1, "restore --from twin"))
                .contains("do not give the tree of size 301 that the guard has seen");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 255, 256, 257, 65_536})
    void everyAwkwardSizeComesBack(int size) throws IOException {
        Logs.delete(data);
        append(0, 0);
        cli.ok("backup copy");
        append(0, size);
        JsonObject backedUp = cli.ok("backup copy --json").json().without("added");
        Logs.delete(data.resolve("db"));
        assertThat(cli.ok("restore --from copy --json").json()).isEqualTo(backedUp);
        assertThat(cli.ok("fsck --json").json().without("authors")).isEqualTo(backedUp);
    }
}
