package dev.ledgerwitness.client.internal.log.sqlite;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.AuthorCodec;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Authors in a {@link SqliteDatabase}, indexed so that a look-up reads one. Use it inside a transaction. */
public final class AuthorTable implements Registry {
    public static final List<String> SCHEMA = List.of(
            "CREATE TABLE authors (id INTEGER PRIMARY KEY, name TEXT UNIQUE, state BLOB NOT NULL)",
            "CREATE TABLE author_keys (fingerprint BLOB PRIMARY KEY, author INTEGER NOT NULL) WITHOUT ROWID");

    private final SqliteDatabase database;

    public AuthorTable(SqliteDatabase database) {
        this.database = database;
    }

    public void put(Author author) {
        database.update(
                "INSERT OR REPLACE INTO authors VALUES (?, ?, ?)",
                author.id().bits(),
                author.name().orElse(null),
                AuthorCodec.encode(author));
        for (Hash fingerprint : author.fingerprints()) {
            database.update(
                    "INSERT OR IGNORE INTO author_keys VALUES (?, ?)",
                    fingerprint.bytes(),
                    author.id().bits());
        }
    }

    @Override
    public Optional<Author> author(AuthorId id) {
        return database.one("SELECT state FROM authors WHERE id = ?", AuthorTable::read, id.bits());
    }

    @Override
    public Optional<Author> authorNamed(String name) {
        return database.one("SELECT state FROM authors WHERE name = ?", AuthorTable::read, name);
    }

    @Override
    public Optional<Author> ownerOf(Hash fingerprint) {
        return database.one(
                "SELECT state FROM author_keys JOIN authors ON id = author WHERE fingerprint = ?",
                AuthorTable::read,
                fingerprint.bytes());
    }

    /** Every author, by id. SQLite's integers are signed, so the ids from 2^63 are its negative ones. */
    public void forEach(Consumer<Author> sink) {
        database.each("SELECT state FROM authors WHERE id >= 0 ORDER BY id", AuthorTable::read, sink);
        database.each("SELECT state FROM authors WHERE id < 0 ORDER BY id", AuthorTable::read, sink);
    }

    private static Author read(ResultSet row) throws SQLException {
        return AuthorCodec.decode(row.getBytes(1));
    }
}
