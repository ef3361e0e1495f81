package dev.ledgerwitness.client.internal.log.sqlite;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/**
 * Takes a replica's or a monitor's authors from format 1 to format 2, by applying every key entry again. Format 1 had
 * no record of burnt master keys or disowned epochs, and may have skipped entries that this release can read.
 */
public final class AuthorUpgrade {
    private static final long REPORT_EVERY_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final SqliteDatabase database;
    private final Consumer<String> progress;
    private final long total;
    private long done;
    private long nextReport = System.nanoTime() + REPORT_EVERY_NANOS;

    private AuthorUpgrade(SqliteDatabase database, Consumer<String> progress) {
        this.database = database;
        this.progress = progress;
        this.total = database.one("SELECT count(*) FROM key_entries", row -> row.getLong(1))
                .orElseThrow();
    }

    /**
     * Runs in the caller's transaction, so a crash leaves format 1 as it was.
     *
     * @param rules gives the author that an entry changes, or nothing for an entry that the rules refuse
     * @param refused hears the index of such an entry, or of one that is malformed now that its type is known
     * @param progress hears every two seconds how far it is
     */
    public static void run(
            SqliteDatabase database,
            BiFunction<Registry, Leaf, Optional<Author>> rules,
            LongConsumer refused,
            Consumer<String> progress) {
        database.update("DROP TABLE authors");
        database.update("DROP TABLE author_keys");
        AuthorTable.SCHEMA.forEach(database::update);

        AuthorUpgrade upgrade = new AuthorUpgrade(database, progress);
        AuthorTable authors = new AuthorTable(database);
        database.each(
                "SELECT rowid, leaf FROM key_entries ORDER BY rowid",
                row -> new Stored(row.getLong(1), row.getBytes(2)),
                stored -> {
                    Optional<Leaf> leaf = stored.parse();
                    leaf.flatMap(entry -> rules.apply(authors, entry))
                            .ifPresentOrElse(
                                    author -> authors.put(leaf.orElseThrow(), author),
                                    () -> refused.accept(stored.index));
                    upgrade.count();
                });
    }

    private static final class Stored {
        private final long index;
        private final byte[] bytes;

        Stored(long index, byte[] bytes) {
            this.index = index;
            this.bytes = bytes;
        }

        Optional<Leaf> parse() {
            try {
                return Optional.of(Leaf.parse(bytes));
            } catch (FormatException e) {
                return Optional.empty();
            }
        }
    }

    private void count() {
        done++;
        if (System.nanoTime() - nextReport >= 0) {
            nextReport = System.nanoTime() + REPORT_EVERY_NANOS;
            progress.accept(
                    String.format(Locale.ROOT, "Upgrading %s: %,d of %,d key entries", database.name(), done, total));
        }
    }
}
