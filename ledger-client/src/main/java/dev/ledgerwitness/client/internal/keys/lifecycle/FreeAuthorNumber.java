package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.nio.ByteBuffer;
import java.util.stream.LongStream;

/** Picks a number for an author whose owner has no preference. */
public final class FreeAuthorNumber {
    private static final long LOWEST = 100_000;
    private static final long CHOICES = 900_000;

    private FreeAuthorNumber() {}

    /**
     * The search starts from the key's fingerprint. So two people who pin at once hardly ever choose alike, and a pin that is
     * made again after a lost reply chooses as it did before.
     */
    public static AuthorId forKey(Hash fingerprint, Registry registry) {
        long start = LOWEST + Math.floorMod(ByteBuffer.wrap(fingerprint.bytes()).getLong(), CHOICES);
        return LongStream.iterate(start, number -> number + 1)
                .mapToObj(AuthorId::new)
                .filter(id -> registry.author(id)
                        .map(taken -> taken.hasKey(fingerprint))
                        .orElse(true))
                .findFirst()
                .orElseThrow();
    }
}
