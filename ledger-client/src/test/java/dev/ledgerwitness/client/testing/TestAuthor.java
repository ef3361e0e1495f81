package dev.ledgerwitness.client.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Signs an author's statements. Every key comes from its name, which is also its kid. */
public final class TestAuthor {
    private final String origin;
    private final AuthorId id;
    private final String name;
    private final SigningKey master;
    private final List<String> epochs = new ArrayList<>();
    private int sequence;

    public TestAuthor(String origin, long id, String name) {
        this(origin, id, name, key(name + "-master"));
    }

    private TestAuthor(String origin, long id, String name, SigningKey master) {
        this.master = master;
        this.origin = origin;
        this.id = new AuthorId(id);
        this.name = name;
    }

    public static SigningKey key(String name) {
        return SigningKey.fromSeed(Hash.sha256(name.getBytes(UTF_8)).bytes());
    }

    public static Hash fingerprint(String key) {
        return key(key).publicKey().fingerprint();
    }

    /** An anchor of no real pack, that states no author. */
    public static Anchor anchor(Hash signerKey, String packId) {
        Hash digest = Hash.sha256(signerKey.bytes(), packId.getBytes(UTF_8));
        Optional<String> none = Optional.empty();
        return new Anchor(
                digest,
                digest,
                packId,
                "ci",
                signerKey,
                Optional.empty(),
                Optional.empty(),
                none,
                none,
                Optional.empty());
    }

    public static Anchor anchor(String key, String packId) {
        return anchor(fingerprint(key), packId);
    }

    public AuthorId id() {
        return id;
    }

    /** Another author under the same master key. */
    public TestAuthor sibling(long otherId, String otherName) {
        return new TestAuthor(origin, otherId, otherName, master);
    }

    /** The key called {@code <name>-master}, after the name of the first author that had it. */
    public SigningKey master() {
        return master;
    }

    public SignedStatement sign(Statement statement) {
        return SignedStatement.sign(statement, master());
    }

    public KeyClaim claim(String key) {
        return KeyClaim.sign(key(key), key, Optional.empty(), id, master().publicKey());
    }

    public SignedStatement pin(String key) {
        epochs.add(key);
        return sign(new Statement.Pin(origin, id, Optional.of(name), master().publicKey(), claim(key), Version.ZERO));
    }

    /** Adds an epoch, and leaves the others active. */
    public SignedStatement rotate(String key) {
        return rotate(key, Optional.empty(), Optional.empty());
    }

    public SignedStatement rotate(String key, Optional<Version> from, Optional<Duration> grace) {
        epochs.add(key);
        int epoch = epochs.size() - 1;
        return sign(new Statement.Rotation(origin, id, ++sequence, epoch - 1, epoch, claim(key), from, grace));
    }

    public SignedStatement deprecate(String key, Duration grace) {
        return sign(new Statement.Deprecation(origin, id, ++sequence, epochs.lastIndexOf(key), grace));
    }

    public SignedStatement reactivate(String key) {
        return sign(new Statement.Reactivation(origin, id, ++sequence, epochs.lastIndexOf(key)));
    }

    public SignedStatement revoke(String key) {
        return revoke(key, Reason.COMPROMISED, Optional.empty());
    }

    public SignedStatement revoke(String key, Reason reason, Optional<Instant> after) {
        return sign(new Statement.Revocation(
                origin, id, epochs.lastIndexOf(key), fingerprint(key), reason, Optional.empty(), after));
    }

    public SignedStatement close() {
        return close(Reason.RETIRED, Optional.empty());
    }

    public SignedStatement close(Reason reason, Optional<Instant> after) {
        return sign(new Statement.Closure(origin, id, reason, after));
    }

    /** A rightly signed statement of a type from a later release, which names a new key. */
    public KeyEntry unknown(String type, String key) {
        JsonObject statement = new JsonObject()
                .put("type", type)
                .put("origin", origin)
                .put("author", id.toString())
                .put(
                        "key",
                        new JsonObject().put("public_key", key(key).publicKey().base64()));
        byte[] message = concatenate("ledger-witness/statement/v1\n".getBytes(UTF_8), statement.canonical());
        JsonObject body = new JsonObject()
                .put("statement", statement)
                .put("master_signature", master().sign(message).base64());
        JsonObject leaf = new JsonObject()
                .put("body", body)
                .put("index", 0)
                .put("logged_at", Timestamps.format(Instant.EPOCH))
                .put("type", type)
                .put("v", 1);
        return (KeyEntry) Leaf.parse(leaf.canonical()).entry();
    }
}
