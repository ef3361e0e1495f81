package dev.ledgerwitness.client.internal.bench;

import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import java.security.SecureRandom;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A throwaway author whose one key is also its master key. */
public record BenchAuthor(AuthorId id, SigningKey key) {
    /** Ids are random, so that one log can take many runs. */
    public static List<BenchAuthor> generate(int count) {
        SecureRandom random = new SecureRandom();
        return Stream.generate(() -> new BenchAuthor(new AuthorId(random.nextLong()), SigningKey.generate(random)))
                .limit(count)
                .toList();
    }

    public SignedStatement pin(String origin) {
        KeyClaim claim = KeyClaim.sign(key, "bench", Optional.empty(), id, key.publicKey());
        return SignedStatement.sign(
                new Statement.Pin(origin, id, Optional.empty(), key.publicKey(), claim, Version.ZERO), key);
    }
}
