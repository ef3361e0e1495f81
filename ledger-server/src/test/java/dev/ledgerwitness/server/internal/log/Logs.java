package dev.ledgerwitness.server.internal.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Entries, logs and assertions for the tests of the log. */
public final class Logs {
    public static final String ORIGIN = "example.com/ledger";
    public static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    private Logs() {}

    public static LogSettings.Builder settings() {
        return LogSettings.builder().origin(ORIGIN);
    }

    public static Ledger open(Path data, TwoClocks clock) {
        return open(data, settings().build(), clock);
    }

    public static Ledger open(Path data, LogSettings settings, TwoClocks clock) {
        return Ledger.open(data, settings, clock, clock::nanoTime, new SimpleMeterRegistry());
    }

    public static Hash digest(String text) {
        return Hash.sha256(text.getBytes(UTF_8));
    }

    public static SigningKey key(String name) {
        return SigningKey.fromSeed(digest(name).bytes());
    }

    public static Anchor anchor(long number) {
        return anchor(number, "nobody");
    }

    public static Anchor anchor(long number, String keyName) {
        return anchor(digest("manifest " + number), digest("root " + number), fingerprint(keyName));
    }

    private static final Map<String, Hash> FINGERPRINTS = new ConcurrentHashMap<>();

    public static Hash fingerprint(String keyName) {
        return FINGERPRINTS.computeIfAbsent(
                keyName, name -> key(name).publicKey().fingerprint());
    }

    public static Anchor anchor(Hash manifest, Hash root, Hash signer) {
        return new Anchor(
                manifest,
                root,
                "pack-" + root.hex().substring(40),
                "signer",
                signer,
                Optional.empty(),
                Optional.empty(),
                Optional.of("PASS"),
                Optional.of("PASS"),
                Optional.of(3L));
    }

    /** Author {@code n} is named {@code author-n}, and the key of its epoch {@code e} is {@code key-n-e}. */
    public static SignedStatement pin(long n) {
        return signed(new Statement.Pin(
                ORIGIN,
                new AuthorId(n),
                Optional.of("author-" + n),
                key("master-" + new AuthorId(n)).publicKey(),
                claim(n, 0),
                Version.parse("0")));
    }

    public static SignedStatement rotation(long n, int toEpoch) {
        return signed(new Statement.Rotation(
                ORIGIN,
                new AuthorId(n),
                toEpoch,
                toEpoch - 1,
                toEpoch,
                claim(n, toEpoch),
                Optional.empty(),
                Optional.empty()));
    }

    public static SignedStatement revocation(long n, int epoch, Reason reason) {
        return signed(new Statement.Revocation(
                ORIGIN,
                new AuthorId(n),
                epoch,
                fingerprint("key-" + n + "-" + epoch),
                reason,
                Optional.empty(),
                Optional.empty()));
    }

    public static SignedStatement signed(Statement statement) {
        return SignedStatement.sign(statement, key("master-" + statement.author()));
    }

    private static KeyClaim claim(long n, int epoch) {
        return KeyClaim.sign(
                key("key-" + n + "-" + epoch),
                "kid-" + epoch,
                Optional.empty(),
                new AuthorId(n),
                key("master-" + new AuthorId(n)).publicKey());
    }

    /** Anchors the numbers {@code [from, to)}, in order. */
    public static void fill(Ledger log, long from, long to) {
        for (long start = from; start < to; start += 4096) {
            LongStream.range(start, Math.min(to, start + 4096))
                    .mapToObj(n -> log.anchor(anchor(n), true))
                    .toList()
                    .forEach(Logs::await);
        }
    }

    public static <T> T await(CompletableFuture<T> future) {
        try {
            return future.orTimeout(60, TimeUnit.SECONDS).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof LedgerException known ? known : e;
        }
    }

    public static void awaitThat(String what, BooleanSupplier condition) {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(60);
        while (!condition.getAsBoolean()) {
            assertThat(System.nanoTime() - deadline).as("waiting until " + what).isNegative();
            LockSupport.parkNanos(5_000_000);
        }
    }

    public static void assertFails(Code code, String words, Runnable action) {
        assertThat(catchThrowable(action::run)).isInstanceOfSatisfying(LedgerException.class, e -> {
            assertThat(e).hasMessageContaining(words);
            assertThat(e.code()).isEqualTo(code);
        });
    }

    public static void assertRefused(Code code, String words, CompletableFuture<Receipt> submission) {
        assertFails(code, words, () -> await(submission));
    }

    /** Checks a proof as a client does, quorum included. */
    public static WitnessedCheckpoint verify(Policy policy, ProofFile proof) {
        WitnessedCheckpoint checkpoint = policy.verify(proof.checkpoint());
        checkpoint.checkIncludes(proof.index(), TreeHash.leaf(proof.leaf()), proof.proof());
        return checkpoint;
    }

    public static void copy(Path from, Path to) throws IOException {
        try (Stream<Path> files = Files.walk(from)) {
            for (Path file : files.toList()) {
                Files.copy(file, to.resolve(from.relativize(file).toString()));
            }
        }
    }

    public static void delete(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
