package dev.ledgerwitness.server.internal.explorer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.server.testing.Answered;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Tests that give packs to the page. */
abstract class OnPacks extends OnTheStory {
    static final String MANIFEST = "pack_manifest.json";
    static final String PROOF = "_unsigned/ledger.tlog-proof";

    Path scratch;

    @BeforeEach
    void useScratch(@TempDir Path folder) {
        scratch = folder;
    }

    Path copy(Path pack) throws IOException {
        Path copy = Files.createTempDirectory(scratch, "pack");
        try (Stream<Path> files = Files.walk(pack)) {
            for (Path file : files.skip(1).toList()) {
                Files.copy(file, copy.resolve(pack.relativize(file)));
            }
        }
        return copy;
    }

    Path copy(String release) throws IOException {
        return copy(story.resolve(release));
    }

    static void edit(Path file, UnaryOperator<String> change) throws IOException {
        String before = Files.readString(file);
        assertThat(change.apply(before)).isNotEqualTo(before);
        Files.writeString(file, change.apply(before));
    }

    /** Returns the verdict as its status and its text. */
    String check(Path... chosen) {
        open("check");
        browser.one(Files.isDirectory(chosen[0]) ? "#folder" : "#files")
                .sendKeys(Stream.of(chosen).map(Path::toString).collect(Collectors.joining("\n")));
        return verdict();
    }

    String verdict() {
        String text = browser.await(".verdict");
        return browser.each(".verdict", "node.classList[1]").get(0) + ": "
                + text.strip().replaceAll("\\s+", " ");
    }

    TestCli acme() {
        return new TestCli(scratch).env("LEDGER_HOME", story.resolve("homes/acme"));
    }

    Path anchored(Path pack) throws IOException {
        Answered reply = server.postAsOperator("/v1/anchors", Files.readAllBytes(pack.resolve(MANIFEST)));
        assertThat(reply.status()).as(reply.text()).isIn(200, 201);
        return pack;
    }
}
