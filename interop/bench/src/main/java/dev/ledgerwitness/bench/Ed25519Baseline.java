package dev.ledgerwitness.bench;

import dev.ledgerwitness.client.internal.bench.BenchAuthor;
import dev.ledgerwitness.client.internal.bench.Manifests;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.json.Json;
import java.util.List;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** Bouncy Castle alone, on a manifest's signed bytes: the most that a server built on it could check. */
@State(Scope.Thread)
public class Ed25519Baseline {
    private final List<BenchAuthor> authors = BenchAuthor.generate(1);
    private final SigningKey key = authors.get(0).key();
    private final byte[] message = Json.parse(new Manifests(authors, 1).get(0))
            .asObject()
            .without("signature", "pack_root_sha256")
            .canonicalForPacks();
    private final byte[] signature = key.sign(message).bytes();
    private final byte[] publicKey = key.publicKey().bytes();
    private final Ed25519.PublicPoint point = Ed25519.validatePublicKeyFullExport(publicKey, 0);

    @Benchmark
    public void fromKeyBytes() {
        require(Ed25519.verify(signature, 0, publicKey, 0, message, 0, message.length));
    }

    @Benchmark
    public void fromCachedPoint() {
        require(Ed25519.verify(signature, 0, point, message, 0, message.length));
    }

    private static void require(boolean valid) {
        if (!valid) {
            throw new IllegalStateException("the signature does not verify");
        }
    }
}
