package dev.ledgerwitness.proofs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keys by name, the frozen log of format 1, and other people's vectors where they are at hand. */
public final class Fixtures {
    public static final String ORIGIN = "example.com/ledger";

    private static final Path PROJECT = Path.of(System.getProperty("project.root", ".."));
    private static final Map<String, SigningKey> KEYS = new ConcurrentHashMap<>();

    private Fixtures() {}

    public static SigningKey key(String name) {
        return KEYS.computeIfAbsent(
                name, unused -> SigningKey.fromSeed(hash(name).bytes()));
    }

    public static Hash hash(String text) {
        return Hash.sha256(bytes(text));
    }

    public static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }

    public static Path formatV1(String path) {
        return PROJECT.resolve("proofs/src/test/resources/format-v1").resolve(path);
    }

    /** Skips the test if the vectors are not beside the checkout. */
    public static Path shared(String path) {
        Path vectors = PROJECT.resolve("../shared/vectors").resolve(path);
        assumeTrue(Files.exists(vectors), "needs other projects' vectors in ../shared/vectors/" + path);
        return vectors;
    }

    public static byte[] read(Path file) {
        try {
            return Files.readAllBytes(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String text(Path file) {
        return new String(read(file), UTF_8);
    }

    public static JsonObject json(Path file) {
        return Json.parse(read(file)).asObject();
    }

    public static List<JsonObject> jsonLines(Path file) {
        return text(file).lines().map(line -> Json.parse(line).asObject()).toList();
    }

    /** The text with one defect. Fails if there was nothing to change. */
    public static String changed(String text, String from, String to) {
        assertThat(text).contains(from);
        return text.replaceFirst(Pattern.quote(from), Matcher.quoteReplacement(to));
    }

    public static void assertRefused(Code code, String reason, Runnable action) {
        assertThatThrownBy(action::run)
                .isInstanceOfSatisfying(
                        LedgerException.class,
                        e -> assertThat(e.code()).as(e.getMessage()).isEqualTo(code))
                .hasMessageContaining(reason);
    }

    public static void assertMalformed(String reason, Runnable action) {
        assertRefused(Code.MALFORMED, reason, action);
    }
}
