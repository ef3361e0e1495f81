package dev.ledgerwitness.proofs.entry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.Names;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/**
 * A new operational key, with its holder's consent to belong to one author under one master key. Without that consent
 * anyone could claim, and then revoke, someone else's key.
 */
public record KeyClaim(String kid, PublicKey publicKey, Signature possession, Optional<Instant> expiresAt) {
    private static final byte[] CONTEXT = "ledger-witness/possession/v1\n".getBytes(UTF_8);

    public KeyClaim {
        kid = Names.kid(kid);
        expiresAt = expiresAt.map(time -> time.truncatedTo(ChronoUnit.MILLIS));
    }

    public static KeyClaim sign(
            SigningKey key, String kid, Optional<Instant> expiresAt, AuthorId author, PublicKey masterKey) {
        return new KeyClaim(kid, key.publicKey(), key.sign(message(author, masterKey, key.publicKey())), expiresAt);
    }

    /** Whether the key's holder agreed to this author and master key. */
    public boolean isFor(AuthorId author, PublicKey masterKey) {
        return publicKey.verifiesStrictly(message(author, masterKey, publicKey), possession);
    }

    private static byte[] message(AuthorId author, PublicKey masterKey, PublicKey key) {
        JsonObject consent = new JsonObject()
                .put("author", author.toString())
                .put("master_key", masterKey.base64())
                .put("public_key", key.base64());
        return concatenate(CONTEXT, consent.canonical());
    }
}
