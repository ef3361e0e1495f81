package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.MemoryRegistry;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The frozen log of format 1, from the directory that the system property {@code fixtures} names. */
public record Fixtures(Path root) {
    public static final String ORIGIN = "example.com/ledger";

    public static Fixtures load() {
        return new Fixtures(Path.of(System.getProperty("fixtures")));
    }

    /** The worked log of recoveries, successions and withdrawals, which lies inside that directory. */
    Fixtures recovery() {
        return new Fixtures(root.resolve("recovery"));
    }

    /** The same for delegations. */
    Fixtures delegation() {
        return new Fixtures(root.resolve("delegation"));
    }

    public static SigningKey key(String name) {
        return SigningKey.fromSeed(Hash.sha256(name.getBytes(UTF_8)).bytes());
    }

    public static List<byte[]> texts(String... texts) {
        return Stream.of(texts).map(text -> text.getBytes(UTF_8)).toList();
    }

    public static List<byte[]> both(List<byte[]> first, List<byte[]> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    public byte[] file(String path) {
        try {
            return Files.readAllBytes(root.resolve(path));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public List<byte[]> lines(String path) {
        return texts(Text.utf8(file(path)).lines().toArray(String[]::new));
    }

    /** What was submitted to a route. */
    List<byte[]> bodies(String route) {
        return lines("steps.jsonl").stream()
                .map(line -> Json.parse(line).asObject())
                .filter(step -> step.string("post").equals(route))
                .map(step -> step.object("body").canonicalForPacks())
                .toList();
    }

    /** This file of each pack. */
    List<byte[]> ofPacks(String path) {
        return Json.parse(file("expected.json"))
                .asObject()
                .list("anchors", anchor -> file("packs/" + anchor.asObject().string("pack") + "/" + path));
    }

    /** The authors at the end of the log. */
    public MemoryRegistry registry() {
        return registryAsOf(lines("leaves.jsonl").size());
    }

    MemoryRegistry registryAsOf(int size) {
        MemoryRegistry registry = new MemoryRegistry();
        for (byte[] line : lines("leaves.jsonl").subList(0, size)) {
            Leaf leaf = Leaf.parse(line);
            if (leaf.entry() instanceof KeyEntry entry) {
                registry.put(KeyRules.apply(registry, ORIGIN, entry, Moment.of(leaf)));
            }
        }
        return registry;
    }
}
