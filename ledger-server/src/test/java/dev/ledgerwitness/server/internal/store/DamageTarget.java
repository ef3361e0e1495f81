package dev.ledgerwitness.server.internal.store;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** A kind of row, file or record, and what a restore may need once one of them is damaged. */
record DamageTarget(String name, Kind kind, BiFunction<DamageScenes, Random, DamageScenes.Scene> scene, Action action) {
    /** What the damage can cost. */
    enum Kind {
        /** Nothing: the database still has every entry. */
        DERIVED,
        /** The same, but a start cannot see that a row is gone, so until a restore the log may admit what it should not. */
        INDEX_ROW,
        /** Entries, which a backup must then supply. */
        ENTRIES,
        /** The proof that the database is the newest. */
        GUARD,
        /** Only a copy is damaged, but the database is lost as well. The copy still has every entry. */
        COPY,
        /** The same, but a second copy must supply entries. */
        COPIED_ENTRIES
    }

    /** Harms one, in a folder that has {@code data/} and a copy in {@code copy/}. */
    interface Action {
        void apply(Path folder, Harm harm, Random random) throws IOException;
    }

    static List<DamageTarget> all() {
        List<DamageTarget> all = new ArrayList<>(List.of(
                row("the committed checkpoint", Kind.DERIVED, Table.META, Layout.COMMITTED),
                row("the published checkpoint", Kind.DERIVED, Table.META, Layout.PUBLISHED),
                row("a leaf", Kind.ENTRIES, Table.LEAVES, Layout.NOTHING),
                row("a row of leaf hashes", Kind.DERIVED, Table.HASHES, new byte[] {0}),
                row("a row of hashes of level 4", Kind.DERIVED, Table.HASHES, new byte[] {1}),
                row("a row of hashes of level 8", Kind.DERIVED, Table.HASHES, new byte[] {2}),
                row("an identity", Kind.INDEX_ROW, Table.IDENTITIES, Layout.NOTHING)));
        "rs".chars().forEach(letter -> all.add(lettered(Kind.DERIVED, Table.ANCHORS, letter)));
        "ahme".chars().forEach(letter -> all.add(lettered(Kind.DERIVED, Table.AUTHORS, letter)));
        "snk".chars().forEach(letter -> all.add(lettered(Kind.INDEX_ROW, Table.AUTHORS, letter)));
        Arrays.stream(Table.values()).map(DamageTarget::tableFile).forEach(all::add);
        Stream.of("MANIFEST-.*", "CURRENT", "OPTIONS-.*", "IDENTITY", "LOCK", "LOG", "LEDGER_FORMAT")
                .map(DamageTarget::databaseFile)
                .forEach(all::add);
        all.addAll(List.of(
                new DamageTarget(
                        "a record of the manifest",
                        Kind.DERIVED,
                        DamageScenes::any,
                        (folder, harm, random) ->
                                record(DatabaseFiles.last(folder.resolve("data"), "MANIFEST-.*"), harm, random)),
                file("keys/public", Kind.DERIVED, "data/keys/public"),
                file("the guard", Kind.GUARD, "data/keys/guard"),
                slot(0),
                slot(1)));
        for (int age = 0; age < 2; age++) {
            all.addAll(writeAheadLog(age));
        }
        for (String copy : List.of("backup", "mirror")) {
            all.addAll(List.of(
                    file("a " + copy + "'s checkpoint", Kind.COPY, "copy/checkpoint"),
                    file("a " + copy + "'s full tile", Kind.COPY, "copy/tile/0/001"),
                    file("a " + copy + "'s partial tile", Kind.COPY, "copy/tile/0/002.p/38"),
                    file("a " + copy + "'s upper tile", Kind.COPY, "copy/tile/1/000.p/2"),
                    file("a " + copy + "'s full bundle", Kind.COPIED_ENTRIES, "copy/tile/entries/000"),
                    file("a " + copy + "'s partial bundle", Kind.COPIED_ENTRIES, "copy/tile/entries/002.p/38")));
        }
        return all;
    }

    boolean isOfAMirror() {
        return name.startsWith("a mirror");
    }

    private static DamageTarget lettered(Kind kind, Table table, int letter) {
        return row("a row '" + (char) letter + "' of " + table, kind, table, new byte[] {(byte) letter});
    }

    private static DamageTarget row(String name, Kind kind, Table table, byte[] prefix) {
        return new DamageTarget(name, kind, (scenes, random) -> scenes.stopped(), (folder, harm, random) -> {
            List<byte[]> keys = new ArrayList<>();
            try (Store store = Store.snapshot(folder.resolve("data/db"))) {
                store.database().scan(table, prefix, prefix, (key, value) -> keys.add(key));
            }
            harm.toRow(folder.resolve("data"), table, pick(keys, random), random);
        });
    }

    private static DamageTarget tableFile(Table table) {
        return new DamageTarget(
                "a table file of " + table,
                table == Table.LEAVES ? Kind.ENTRIES : Kind.DERIVED,
                DamageScenes::any,
                (folder, harm, random) ->
                        harm.toFile(pick(DatabaseFiles.tableFiles(folder.resolve("data"), table), random), random));
    }

    private static DamageTarget databaseFile(String pattern) {
        return new DamageTarget(
                pattern.replace("-.*", ""),
                Kind.DERIVED,
                DamageScenes::any,
                (folder, harm, random) -> harm.toFile(DatabaseFiles.last(folder.resolve("data"), pattern), random));
    }

    private static DamageTarget file(String name, Kind kind, String path) {
        return new DamageTarget(
                name,
                kind,
                (scenes, random) -> scenes.killedAgain(),
                (folder, harm, random) -> harm.toFile(folder.resolve(path), random));
    }

    private static DamageTarget slot(int slot) {
        return new DamageTarget(
                "slot " + slot + " of the guard",
                Kind.GUARD,
                DamageScenes::any,
                (folder, harm, random) ->
                        harm.toPart(folder.resolve("data/keys/guard"), slot * 4096, slot * 4096 + 68, random));
    }

    /** The leaves of the older one are all in table files. */
    private static List<DamageTarget> writeAheadLog(int position) {
        String name = "the " + (position == 0 ? "older" : "newer") + " write-ahead log";
        Kind kind = position == 0 ? Kind.DERIVED : Kind.ENTRIES;
        return List.of(
                new DamageTarget(
                        name,
                        kind,
                        (scenes, random) -> scenes.killed(),
                        (folder, harm, random) -> harm.toFile(logAt(folder, position), random)),
                new DamageTarget(
                        "a record of " + name,
                        kind,
                        (scenes, random) -> scenes.killed(),
                        (folder, harm, random) -> record(logAt(folder, position), harm, random)));
    }

    private static Path logAt(Path folder, int position) throws IOException {
        return DatabaseFiles.named(folder.resolve("data"), ".*\\.log").get(position);
    }

    private static void record(Path file, Harm harm, Random random) throws IOException {
        DatabaseFiles.Extent record = pick(DatabaseFiles.records(file), random);
        harm.toPart(file, record.from(), record.to(), random);
    }

    private static <T> T pick(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }
}
