package dev.ledgerwitness.server.internal.store;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertFails;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static dev.ledgerwitness.server.internal.log.Logs.fill;
import static dev.ledgerwitness.server.internal.log.Logs.fingerprint;
import static dev.ledgerwitness.server.internal.log.Logs.pin;
import static dev.ledgerwitness.server.internal.log.Logs.revocation;
import static dev.ledgerwitness.server.internal.log.Logs.rotation;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.log.TwoClocks;
import dev.ledgerwitness.server.internal.repair.Backup;
import dev.ledgerwitness.server.internal.repair.Fsck;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FsckTest {
    private static final int SIZE = 300;

    @TempDir
    static Path sound;

    @TempDir
    Path folder;

    @BeforeAll
    static void makeALog() {
        try (Ledger log = Logs.open(sound, new TwoClocks(Logs.START))) {
            await(log.submit(pin(1)));
            await(log.anchor(anchor(1, "key-1-0"), false));
            await(log.submit(rotation(1, 1)));
            await(log.submit(revocation(1, 0, Reason.RETIRED)));
            fill(log, 4, SIZE);
        }
    }

    @Test
    void aSoundLogPassesWithProgress() {
        List<Long> progress = new ArrayList<>();
        assertThat(Fsck.run(sound, (done, total) -> progress.add(done)).authors())
                .isEqualTo(1);
        assertThat(progress).containsExactly(256L, 300L);
    }

    @Test
    void aRowThatIsCutShortIsDamage() {
        List<Consumer<byte[]>> readers =
                List.of(AuthorRecord::decode, DatedCheckpoint::decode, Layout::moment, Layout::lastNumber);
        for (Consumer<byte[]> reader : readers) {
            for (int length = 0; length < Long.BYTES; length++) {
                byte[] row = new byte[length];
                assertThatThrownBy(() -> reader.accept(row)).hasMessageContaining("cut short");
            }
        }
    }

    /** Whichever table it belongs to, and so whether or not a start would read it. */
    @Test
    void aStartRefusesAMissingOrShortenedTableFile() throws IOException {
        List<Path> tables;
        try (Stream<Path> files = Files.list(sound.resolve("db"))) {
            tables = files.filter(file -> file.toString().endsWith(".sst"))
                    .map(sound::relativize)
                    .toList();
        }
        assertThat(tables).hasSizeGreaterThan(5);
        for (Path table : tables) {
            for (boolean missing : List.of(true, false)) {
                Path copy = folder.resolve(table.getFileName() + "-" + missing);
                Logs.copy(sound, copy);
                Files.delete(copy.resolve(table));
                if (!missing) {
                    Files.write(copy.resolve(table), new byte[100]);
                }
                assertThatThrownBy(
                                () -> Logs.open(copy, new TwoClocks(Logs.START)).close())
                        .hasMessageContainingAll(table.getFileName().toString(), "ledger-server restore");
            }
        }
    }

    record Damage(String named, Table table, byte[] key, UnaryOperator<byte[]> change) {
        @Override
        public String toString() {
            return named;
        }
    }

    private static UnaryOperator<byte[]> flip(int offset) {
        return value -> {
            value[offset] ^= 1;
            return value;
        };
    }

    private static UnaryOperator<byte[]> replace(String from, String to) {
        return value -> new String(value, ISO_8859_1).replace(from, to).getBytes(ISO_8859_1);
    }

    static Stream<Damage> damages() {
        AuthorId author = new AuthorId(1);
        return Stream.of(
                new Damage("entry 77 does not match its hash", Table.LEAVES, Layout.number(77), flip(50)),
                new Damage("hashes of entries 32 to 47 do not match", Table.HASHES, Layout.hashBlock(0, 2), flip(40)),
                new Damage("hashes of entries 0 to 255 do not match", Table.HASHES, Layout.hashBlock(1, 0), flip(40)),
                new Damage(
                        "identities points at entry 8",
                        Table.IDENTITIES,
                        Layout.number(Layout.shortened(anchor(9).manifest())),
                        flip(7)),
                new Damage(
                        "search index of entry 9",
                        Table.ANCHORS,
                        Layout.numbered(Layout.packRoot(anchor(9).packRoot()), 9),
                        value -> new byte[1]),
                new Damage(
                        "stored state of author 1",
                        Table.AUTHORS,
                        Layout.snapshot(author),
                        replace("\"revocation\":", "\"forgotten\":")),
                new Damage(
                        "history of author 1 (author-1) at entry 2",
                        Table.AUTHORS,
                        Layout.history(author, 1),
                        flip(15)),
                new Damage(
                        "history of author 1 (author-1) at entry 0",
                        Table.AUTHORS,
                        Layout.owner(fingerprint("key-1-0")),
                        flip(6)),
                new Damage(
                        "table of authors has 13 items",
                        Table.AUTHORS,
                        Layout.name("stray"),
                        value -> Layout.number(1)),
                new Damage(
                        "table of leaves has 301 items", Table.LEAVES, Layout.number(SIZE + 5), value -> new byte[1]),
                new Damage("not signed by a key", Table.META, Layout.COMMITTED, replace("\n300\n", "\n301\n")));
    }

    @ParameterizedTest
    @MethodSource("damages")
    void eachDamagedRowIsNamed(Damage damage) throws IOException {
        Path data = damaged(damage);
        assertFails(Code.STORE_DAMAGED, damage.named(), () -> Fsck.run(data, (done, total) -> {}));
    }

    @Test
    void damageToTheRightEdgeStopsTheStart() throws IOException {
        Path edge = damaged(new Damage("edge", Table.HASHES, Layout.hashBlock(2, 0), flip(0)));
        assertFails(Code.STORE_DAMAGED, "does not give the root", () -> Logs.open(edge, new TwoClocks(Logs.START)));
        Path last = damaged(new Damage("last", Table.LEAVES, Layout.number(SIZE - 1), flip(50)));
        assertFails(Code.STORE_DAMAGED, "entry 299 does not match", () -> Logs.open(last, new TwoClocks(Logs.START)));
    }

    @Test
    void aDamagedEntryIsNeverBackedUp() throws IOException {
        Path data = damaged(new Damage("data", Table.LEAVES, Layout.number(260), flip(50)));
        assertFails(
                Code.STORE_DAMAGED, "entry 260", () -> Backup.run(data, folder.resolve("backup"), (done, total) -> {}));
        assertThat(folder.resolve("backup/checkpoint")).doesNotExist();
    }

    @Test
    void aFlippedBitInATableFileIsFound() throws IOException {
        Path data = folder.resolve("data");
        Logs.copy(sound, data);
        try (Stream<Path> files = Files.list(data.resolve("db"))) {
            Path leaves = files.filter(file -> file.toString().endsWith(".sst"))
                    .max(Comparator.comparing(file -> file.toFile().length()))
                    .orElseThrow();
            Files.write(leaves, flip(20_000).apply(Files.readAllBytes(leaves)));
        }
        assertFails(Code.STORE_DAMAGED, "checksum mismatch", () -> Fsck.run(data, (done, total) -> {}));
        assertFails(Code.STORE_DAMAGED, "entries 0 to 255", () -> Fsck.run(data, (done, total) -> {}));
    }

    private Path damaged(Damage damage) throws IOException {
        Path data = folder.resolve("copy-" + damage.named().hashCode());
        Logs.copy(sound, data);
        try (Store store = Store.open(data.resolve("db"))) {
            byte[] value = store.database().get(damage.table(), damage.key()).orElse(Layout.NOTHING);
            store.database()
                    .write(
                            List.of(new Row(
                                    damage.table(),
                                    damage.key(),
                                    damage.change().apply(value))),
                            true);
        }
        return data;
    }
}
