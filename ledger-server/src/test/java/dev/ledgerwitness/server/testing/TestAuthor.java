package dev.ledgerwitness.server.testing;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.PackFile;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** An author with fresh keys, who makes request bodies. */
public record TestAuthor(String origin, AuthorId id, SigningKey master, SigningKey key) {
    private static final SecureRandom RANDOM = new SecureRandom();

    public TestAuthor(String origin, long id) {
        this(origin, new AuthorId(id), SigningKey.generate(RANDOM), SigningKey.generate(RANDOM));
    }

    public static TestAuthor pinned(ServerHandle server, long id) {
        TestAuthor author = new TestAuthor(server.origin(), id);
        server.postAsOperator("/v1/statements", author.pin()).expect(201);
        return author;
    }

    public String name() {
        return "team-" + id;
    }

    public byte[] sign(Statement statement) {
        return SignedStatement.sign(statement, master).bytes();
    }

    public KeyClaim claim(SigningKey holder, String kid, Optional<Instant> expiry) {
        return KeyClaim.sign(holder, kid, expiry, id, master.publicKey());
    }

    public byte[] pin() {
        KeyClaim first = claim(key, "first", Optional.empty());
        return sign(new Statement.Pin(origin, id, Optional.of(name()), master.publicKey(), first, Version.ZERO));
    }

    /** Revokes epoch 0. */
    public byte[] revocation() {
        Hash fingerprint = key.publicKey().fingerprint();
        return sign(new Statement.Revocation(
                origin, id, 0, fingerprint, Reason.RETIRED, Optional.empty(), Optional.empty()));
    }

    public byte[] manifest(String packId) {
        return manifest(packId, 1);
    }

    /** Each file adds about 140 bytes. */
    public byte[] manifest(String packId, int files) {
        List<PackFile> list = IntStream.range(0, files)
                .mapToObj(i -> new PackFile("file-" + i, Hash.sha256(new byte[] {(byte) i}), 1))
                .toList();
        return ManifestBuilder.forFiles(packId, Instant.EPOCH, list)
                .sign("tester", key)
                .bytes();
    }

    /** The author's first rotation, to a fresh key. */
    public byte[] rotation(Optional<Version> from) {
        KeyClaim next = claim(SigningKey.generate(RANDOM), "next", Optional.empty());
        return sign(new Statement.Rotation(origin, id, 1, 0, 1, next, from, Optional.empty()));
    }
}
