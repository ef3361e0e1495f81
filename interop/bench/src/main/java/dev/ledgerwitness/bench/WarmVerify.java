package dev.ledgerwitness.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.LedgerClient;
import dev.ledgerwitness.client.TokenOptions;
import dev.ledgerwitness.client.Verification;
import dev.ledgerwitness.client.VerifyOptions;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.Policy;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * The library in a long-lived process. It runs in the folder that the {@code warm} measure prepares, with a live
 * log's {@code log.policy}, the author acme's {@code ci.key}, and its anchored {@code pack}.
 */
@State(Scope.Benchmark)
public class WarmVerify {
    private static final Path PACK = Path.of("pack");
    private static final VerifyOptions BY_ACME = VerifyOptions.create().author("acme");
    private static final TokenOptions FOR_US = TokenOptions.audience("bench").author("acme");

    private final LedgerClient client;
    private final String token;

    public WarmVerify() {
        Policy policy = InputFiles.parse(Path.of("log.policy"), Policy.MAX_BYTES, Policy::parse);
        client = LedgerClient.builder(policy, Path.of("replica")).build();
        token = issue(InputFiles.parse(Path.of("ci.key"), SigningKey.SEED_LENGTH, SigningKey::fromSeed));
    }

    private static String issue(SigningKey key) {
        JsonObject header =
                new JsonObject().put("alg", "EdDSA").put("iss", "acme").put("kid", "ci");
        JsonObject claims = new JsonObject()
                .put("aud", "bench")
                .put("exp", Instant.now().plus(Duration.ofHours(1)).getEpochSecond());
        String signed = encode(header.compact().getBytes(UTF_8)) + "."
                + encode(claims.compact().getBytes(UTF_8));
        return signed + "." + encode(key.sign(signed.getBytes(UTF_8)).bytes());
    }

    private static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    @Benchmark
    public Verification pack() {
        return verified(client.verify(PACK, BY_ACME));
    }

    @Benchmark
    public Verification token() {
        return verified(client.verifyToken(token, FOR_US));
    }

    private static Verification verified(Verification result) {
        if (!result.isVerified()) {
            throw new IllegalStateException(result.message());
        }
        return result;
    }

    @TearDown
    public void close() {
        client.close();
    }
}
