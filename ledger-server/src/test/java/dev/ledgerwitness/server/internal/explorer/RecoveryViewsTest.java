package dev.ledgerwitness.server.internal.explorer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import dev.ledgerwitness.server.internal.demo.Story;
import dev.ledgerwitness.server.internal.log.TwoClocks;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page on the whole of the demo's story, and on authors that withdraw a pack or name recovery keys late. */
class RecoveryViewsTest {
    @TempDir
    Path folder;

    private Browser browser;
    private TestServer server;

    @BeforeEach
    void findBrowser() {
        browser = Browser.shared();
    }

    @AfterEach
    void stop() {
        if (server != null) {
            server.close();
            assertThat(browser.errors()).isEmpty();
        }
    }

    private String open(String view) {
        return browser.open(server.url().resolve("/").toString(), view);
    }

    @Test
    void theTimelineShowsTheMasterKeysInTurnAndWhatWasDisowned() {
        server = TestServer.start(folder.resolve("log"));
        PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
        new Story(server.server(), folder, new Console(nowhere, nowhere), Clock.systemUTC()).tell();

        assertThat(open("author/acme")).contains("Replaced as compromised in entry 13", "Any 2 of them");
        assertThat(browser.texts(".control .badge")).containsExactly("replaced", "present", "in effect");
        assertThat(browser.texts("[data-epoch='3'] .badge")).containsExactly("disowned");
        assertThat(browser.each("[data-epoch='3'] a.void", "node.dataset.index"))
                .containsExactly("12");
        assertThat(browser.texts(".events li > span"))
                .containsSubsequence(
                        "recovery keys named, 2 of 3 to sign",
                        "intruder added, and since disowned",
                        "master key replaced as compromised; intruder revoked as compromised");
        browser.inspect("recovered-author");
        assertThat(open("entry/13"))
                .contains("acme replaced its master key as compromised", "Approved by", "are disowned");
        browser.inspect("succession");
    }

    @Test
    void aWaitIsAnAlarmAndAWithdrawnPackGivesItsReason() {
        TwoClocks clock = new TwoClocks(Instant.now().minus(Duration.ofHours(1)));
        server = TestServer.start(folder.resolve("log"), clock);
        TestAuthor author = TestAuthor.pinned(server, 1);
        byte[] manifest = author.manifest("bad");
        server.post("/v1/anchors", manifest).expect(201);
        clock.advance(Duration.ofHours(1));
        List<Hash> withdrawn =
                List.of(VerifiedManifest.verify(manifest).anchor().manifest());
        server.post(
                        "/v1/statements",
                        author.sign(
                                new Statement.Withdrawal(author.origin(), author.id(), withdrawn, Reason.SUPERSEDED)))
                .expect(201);
        RecoveryKeys keys = new RecoveryKeys(List.of(Hash.sha256()), 1);
        server.postAsOperator(
                        "/v1/statements", author.sign(new Statement.Recovery(author.origin(), author.id(), 1, keys)))
                .expect(201);

        open("author/1");
        assertThat(browser.texts(".alarm")).singleElement().asString().startsWith("Recovery keys take effect on");
        assertThat(browser.texts(".control .badge")).containsExactly("present", "waiting");
        browser.inspect("waiting-author");
        assertThat(open("entry/1")).contains("Withdrawn", "withdrew this pack as superseded");
        assertThat(open("entry/2"))
                .contains("withdrew 1 pack as superseded", withdrawn.get(0).hex());
    }
}
