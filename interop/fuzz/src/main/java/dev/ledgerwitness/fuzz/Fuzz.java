package dev.ledgerwitness.fuzz;

import dev.ledgerwitness.proofs.crypto.Hash;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Jazzer's entry point, and the list of targets. */
public final class Fuzz {
    private static final Map<String, Supplier<Target>> TARGETS = new TreeMap<>(Map.ofEntries(
            Map.entry("author", AuthorTarget::new),
            Map.entry("checkpoint", CheckpointTarget::new),
            Map.entry("json", JsonTarget::new),
            Map.entry("leaf", LeafTarget::new),
            Map.entry("manifest", ManifestTarget::new),
            Map.entry("policy", PolicyTarget::new),
            Map.entry("proof", ProofTarget::new),
            Map.entry("statement", StatementTarget::new),
            Map.entry("tile", TileTarget::new)));

    private static @Nullable Target target;

    private Fuzz() {}

    /** With no arguments, lists the targets. With a target and a directory, writes its seeds there. */
    public static void main(String[] args) throws IOException {
        if (args.length == 0) {
            TARGETS.keySet().forEach(System.out::println);
            return;
        }
        Path corpus = Files.createDirectories(Path.of(args[1]));
        for (byte[] seed : named(args[0]).seeds(Fixtures.load())) {
            Files.write(corpus.resolve("seed-" + Hash.sha256(seed).hex()), seed);
        }
    }

    public static void fuzzerInitialize(String[] args) {
        target = named(args[0]);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        Objects.requireNonNull(target).run(input);
    }

    private static Target named(String name) {
        return Objects.requireNonNull(TARGETS.get(name), name).get();
    }
}
