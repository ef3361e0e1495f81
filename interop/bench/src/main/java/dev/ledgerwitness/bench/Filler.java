package dev.ledgerwitness.bench;

import dev.ledgerwitness.client.internal.bench.BenchAuthor;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.LogSettings;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/**
 * {@code Filler DIR ORIGIN ANCHORS AUTHORS [ROTATIONS]} makes a new log through the server's own sequencer, key rules and synced
 * store. It skips only HTTP and the manifests' signatures. Pins are spread evenly among the anchors. The rotations come last, all by one more author.
 */
public final class Filler {
    private static final int ANCHORS_IN_FLIGHT = 4096;
    private static final int PINS_IN_FLIGHT = 256;

    private final Ledger ledger;
    private final Queue<CompletableFuture<?>> anchors = new ArrayDeque<>();
    private final Queue<CompletableFuture<Hash>> pins = new ArrayDeque<>();
    private final List<Hash> registered = new ArrayList<>();

    private Filler(Ledger ledger) {
        this.ledger = ledger;
    }

    public static void main(String[] args) {
        Path folder = Path.of(args[0]);
        if (Files.exists(folder)) {
            throw new IllegalArgumentException(folder + " exists, and the filler only makes new logs");
        }
        LogSettings settings = LogSettings.builder()
                .origin(args[1])
                .statementsPerDay(Integer.MAX_VALUE)
                .build();
        try (Ledger ledger =
                Ledger.open(folder, settings, Clock.systemUTC(), System::nanoTime, new SimpleMeterRegistry())) {
            new Filler(ledger).fill(Long.parseLong(args[2]), Long.parseLong(args[3]));
            if (args.length > 4) {
                rotate(ledger, Integer.parseInt(args[4]));
            }
        }
    }

    private void fill(long count, long authors) {
        long pinned = 0;
        for (long serial = 0; serial < count; serial++) {
            for (; pinned * count < (serial + 1) * authors; pinned++) {
                pin();
            }
            anchor(serial);
        }
        anchors.forEach(CompletableFuture::join);
        pins.forEach(CompletableFuture::join);
    }

    private static void rotate(Ledger ledger, int count) {
        BenchAuthor author = BenchAuthor.generate(1).get(0);
        ledger.submit(author.pin(ledger.origin())).join();
        SecureRandom random = new SecureRandom();
        for (int epoch = 1; epoch <= count; epoch++) {
            KeyClaim claim = KeyClaim.sign(
                    SigningKey.generate(random),
                    "key-" + epoch,
                    Optional.empty(),
                    author.id(),
                    author.key().publicKey());
            Statement rotation = new Statement.Rotation(
                    ledger.origin(),
                    author.id(),
                    epoch,
                    epoch - 1,
                    epoch,
                    claim,
                    Optional.of(new Version(epoch)),
                    Optional.of(Duration.ofDays(1)));
            ledger.submit(SignedStatement.sign(rotation, author.key())).join();
        }
    }

    private void pin() {
        BenchAuthor author = BenchAuthor.generate(1).get(0);
        pins.add(ledger.submit(author.pin(ledger.origin()))
                .thenApply(receipt -> author.key().publicKey().fingerprint()));
        while (registered.isEmpty()
                || pins.size() > PINS_IN_FLIGHT
                || (!pins.isEmpty() && pins.element().isDone())) {
            registered.add(pins.remove().join());
        }
    }

    private void anchor(long serial) {
        Hash manifest =
                Hash.sha256(ByteBuffer.allocate(Long.BYTES).putLong(serial).array());
        Anchor anchor = new Anchor(
                manifest,
                Hash.sha256(manifest.bytes()),
                "pack_ledger_bench_" + manifest.hex().substring(0, 8),
                "ledger-bench",
                registered.get(Math.floorMod(manifest.hashCode(), registered.size())),
                Optional.empty(),
                Optional.empty(),
                Optional.of("PASS"),
                Optional.of("PASS"),
                Optional.of(2L));
        anchors.add(ledger.anchor(anchor, false));
        if (anchors.size() > ANCHORS_IN_FLIGHT) {
            anchors.remove().join();
        }
    }
}
