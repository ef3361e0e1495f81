package dev.ledgerwitness.server.internal.explorer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.server.internal.demo.Story;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests of the page on the first part of the demo's story, behind a path prefix. Its entries: 0 pin, 1 and 2 anchors, 3 rotation, 4 anchor,
 * 5 the thief's anchor, 6 anchor, 7 revocation, 8 rotation, 9 the anchor of 6 signed again.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class OnTheStory {
    Path story;
    TestServer server;
    Front front;
    Browser browser;

    @BeforeEach
    void start() throws IOException {
        // Not before all tests, where a missing browser would hide them instead of listing each as skipped.
        browser = Browser.shared();
        if (server == null) {
            server = TestServer.start(story.resolve("log"), "origin=log.example/releases");
            PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
            new Story(server.server(), story, new Console(nowhere, nowhere), Clock.systemUTC()).tellOfASigningKey();
            front = new Front(server);
        }
        front.reset();
    }

    @BeforeAll
    void keep(@TempDir Path folder) {
        story = folder;
    }

    @AfterEach
    void thePageReportedNoError() {
        if (browser != null) {
            assertThat(browser.errors()).isEmpty();
        }
    }

    @AfterAll
    void stop() {
        if (front != null) {
            front.close();
        }
        if (server != null) {
            server.close();
        }
    }

    String open(String view) {
        return browser.open(front.page(), view);
    }

    /** Flips one bit in the base64 that ends a line, counted from the end if negative. */
    static UnaryOperator<String> flipping(int line) {
        return text -> {
            List<String> lines = new ArrayList<>(text.lines().toList());
            int at = Math.floorMod(line, lines.size());
            int start = lines.get(at).lastIndexOf(' ') + 1;
            byte[] bytes = Base64.getDecoder().decode(lines.get(at).substring(start));
            bytes[bytes.length - 5] ^= 1;
            lines.set(
                    at, lines.get(at).substring(0, start) + Base64.getEncoder().encodeToString(bytes));
            return String.join("\n", lines) + "\n";
        };
    }
}
