package dev.ledgerwitness.server.internal.explorer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page on logs that the demo's is not like: empty, long, post-quantum, and with the largest numbers. */
class OtherLogsTest {
    @TempDir
    Path data;

    private Browser browser;
    private TestServer server;
    private Front front;

    private void start(String... settings) throws IOException {
        browser = Browser.shared();
        server = TestServer.start(data, settings);
        front = new Front(server);
    }

    @AfterEach
    void stop() {
        if (front != null) {
            front.close();
            server.close();
            assertThat(browser.errors()).isEmpty();
        }
    }

    private String open(String view) {
        front.requests.clear();
        return browser.open(front.page(), view);
    }

    private long submit(TestAuthor author, Statement statement) {
        return server.post("/v1/statements", author.sign(statement))
                .expect(201)
                .json()
                .natural("index");
    }

    private SigningKey rotate(TestAuthor author, int epoch, Optional<Version> version, Optional<Duration> grace) {
        SigningKey next = SigningKey.generate(new SecureRandom());
        KeyClaim claim = author.claim(next, "key-" + epoch, Optional.empty());
        submit(
                author,
                new Statement.Rotation(author.origin(), author.id(), epoch, epoch - 1, epoch, claim, version, grace));
        return next;
    }

    @Test
    void anEmptyLogAndItsFirstEntry() throws IOException {
        start();
        assertThat(browser.open(server.url() + "/", "")).contains("Nothing is logged yet");
        assertThat(browser.checks()).containsExactly("Checkpoint:pass", "Freshness:pass");
        browser.inspect("overview-empty");
        assertThat(open("entries")).contains("Nothing is logged here yet");
        assertThat(open("authors")).contains("No author is registered");

        TestAuthor.pinned(server, 1);
        open("entry/0");
        assertThat(browser.checks()).containsExactly("Inclusion:pass", "Checkpoint:pass");
        assertThat(open("author/1")).contains("has anchored nothing yet");
        browser.inspect("author-empty");
    }

    @Test
    void idsAndVersionsKeepAllSixtyFourBits() throws IOException {
        start();
        TestAuthor author = TestAuthor.pinned(server, 9_007_199_254_740_993L);
        rotate(author, 1, Optional.of(Version.parse("18446744073709551615")), Optional.of(Duration.ZERO));

        assertThat(open("authors")).contains("9007199254740993");
        browser.inspect("authors");
        assertThat(open("search?q=9007199254740993")).contains(author.name());
        browser.follow(author.name());
        assertThat(browser.texts(".window small"))
                .containsExactly("versions 0 to 18446744073709551614", "versions from 18446744073709551615");
        assertThat(browser.texts(".events li > span"))
                .containsExactly("first added", "first deprecated without grace; key-1 added");
        browser.inspect("author-large-numbers");
    }

    @Test
    void anMlDsaCosignatureIsCheckedOrElseNothingPasses() throws IOException {
        start("keys.ml_dsa=true");
        front.rewrite("/v1/policy", policy -> policy.replace("quorum own", "quorum own-ml-dsa"));
        open("check");
        String tryImport = "return crypto.subtle.importKey('raw-public', new Uint8Array(1312), 'ML-DSA-44', false, [])";
        assumeTrue(
                Boolean.TRUE.equals(browser.executeScript(tryImport + ".then(() => true, () => false)")),
                "needs a Chromium whose WebCrypto has ML-DSA");
        assertThat(open("")).contains("ML-DSA-44");
        assertThat(browser.checks()).containsExactly("Checkpoint:pass", "Freshness:pass");
        front.rewrite("/checkpoint", OnTheStory.flipping(-1));
        assertThat(open("")).contains("/witness” does not verify");

        front.reset();
        browser.executeScript("""
                const real = crypto.subtle.importKey.bind(crypto.subtle);
                crypto.subtle.importKey = (format, ...rest) => real(format.replace("-public", "-unknown"), ...rest);
                """);
        assertThat(open("")).contains("This browser cannot check ML-DSA-44 signatures");
        assertThat(browser.checks()).containsExactly("Checkpoint:open");
    }

    @Test
    void aRepeatedCosignatureCountsOnce() throws IOException {
        start("keys.ml_dsa=true");
        front.rewrite("/v1/policy", policy -> policy.replace("quorum own", "group both 2 own own-ml-dsa\nquorum both"));
        front.rewrite(
                "/checkpoint", note -> note.replaceAll("— .{1000,}\n", "").replaceAll("— .*/witness .*\n", "$0$0"));
        assertThat(open("")).contains("lacks the policy’s quorum");
    }

    @Test
    void aLongHistoryIsReadInBoundedPieces() throws IOException {
        start();
        TestAuthor author = TestAuthor.pinned(server, 1);
        SigningKey key = author.key();
        for (int epoch = 1; epoch < 20; epoch++) {
            key = rotate(author, epoch, Optional.of(new Version(epoch)), Optional.of(Duration.ofDays(epoch % 2)));
        }
        TestAuthor latest = new TestAuthor(author.origin(), author.id(), author.master(), key);
        anchor(latest, 0, 300);
        Instant theft =
                Leaf.parse(server.server().ledger().view().leaf(319)).loggedAt().plusMillis(1);
        ServerHandle.await("the next millisecond", () -> Instant.now().isAfter(theft));
        anchor(latest, 300, 360);
        submit(author, new Statement.Closure(author.origin(), author.id(), Reason.COMPROMISED, Optional.of(theft)));

        assertThat(open("")).contains("Drawn from 32 evenly spaced entries");
        assertThat(front.requests)
                .filteredOn(request -> request.contains("/v1/"))
                .hasSize(35);
        browser.inspect("overview-long");
        open("entries");
        assertThat(browser.follow("Older →")).contains("330 down to 281, of 381");
        open("entry/300");
        assertThat(browser.checks()).containsExactly("Inclusion:pass", "Checkpoint:pass");
        browser.inspect("entry-deep");

        assertThat(open("author/1"))
                .contains("Closed for good", "epochs 14 to 19 of 20", "50 anchors on this page, none")
                .contains("key-18, key-19 revoked as compromised");
        assertThat(front.requests).hasSize(3);
        browser.inspect("author-long");
        assertThat(browser.after(() -> browser.one("a[href*='cut=']").click()))
                .contains("Anchors from entry 320", "50 anchors on this page, 50 invalidated");
        assertThat(browser.follow("Later →")).contains("10 anchors on this page, 10 invalidated");
        assertThat(browser.follow("← Earlier keys")).contains("epochs 8 to 13 of 20");
    }

    private void anchor(TestAuthor author, int from, int to) {
        IntStream.range(from, to)
                .mapToObj(i -> server.server()
                        .ledger()
                        .anchor(
                                VerifiedManifest.verify(author.manifest("build-" + i))
                                        .anchor(),
                                false))
                .toList()
                .forEach(CompletableFuture::join);
    }
}
