package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.client.testing.TestSigstore;
import dev.ledgerwitness.client.testing.TestSigstore.Login;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Identity;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.FulcioExtensions;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeylessAnchorsTest {
    private static final String ANCHORS = "/v1/anchors";
    private static final Login RELEASE = Login.workflow("acme/app", "refs/tags/v2");
    private static final Identity IDENTITY = Identity.of(
            new AuthorId(1),
            RELEASE.issuer(),
            RELEASE.subject(),
            Map.of(FulcioExtensions.REPOSITORY, "https://github.com/acme/app"));

    @TempDir
    Path folder;

    private final TestSigstore sigstore = new TestSigstore();
    private final TestClock clock = new TestClock(Instant.now());

    private TestServer start() {
        return TestServer.start(
                folder.resolve("data"),
                clock,
                "sigstore.trusted_root=" + sigstore.writeTrustedRoot(folder.resolve("root.json")));
    }

    private static void delegate(TestServer server, TestAuthor author, int epoch) {
        Statement delegation = new Statement.Delegation(
                author.origin(), author.id(), epoch, epoch, "ci-" + epoch, IDENTITY, Optional.empty());
        server.post("/v1/statements", author.sign(delegation)).expect(201);
    }

    /** Made with no check of the certificate, as a forger would. */
    private byte[] manifest(TestSigstore.Signer signer) {
        return ManifestBuilder.forFiles("pack", Instant.EPOCH, List.of(new PackFile("a", Hash.sha256(new byte[0]), 0)))
                .signKeyless(
                        "ci",
                        IDENTITY,
                        message -> TestSigstore.bytes(signer.sign(message)),
                        (bundle, message) -> new SigningCertificate(
                                RELEASE.issuer(), RELEASE.subject(), RELEASE.extensions(), Instant.EPOCH, new byte[0]))
                .bytes();
    }

    private byte[] manifest(Login login) {
        return manifest(sigstore.logIn(login, clock.instant()));
    }

    @Test
    void onlyTheDelegatedWorkflowAnchorsAndItNeedsNoToken() {
        try (TestServer server = start()) {
            TestAuthor author = TestAuthor.pinned(server, 1);
            server.postAsOperator(ANCHORS, manifest(RELEASE)).expectProblem(403, "wrong_author", "no author");
            delegate(server, author, 1);

            TestSigstore.Signer signer = sigstore.logIn(RELEASE, clock.instant());
            Leaf leaf = Leaf.parse(
                    server.post(ANCHORS, manifest(signer)).expect(201).proof().leaf());
            assertThat(((Anchor) leaf.entry()).signerKey()).isEqualTo(IDENTITY.fingerprint());
            assertThat(server.post(ANCHORS, manifest(signer)).expect(200).json().natural("index"))
                    .isEqualTo(leaf.index());

            server.post(ANCHORS, manifest(Login.workflow("evil/app", "refs/tags/v2")))
                    .expectProblem(400, "bad_signature", "its subject");
            server.post(ANCHORS, manifest(Login.workflow("acme/app", "refs/tags/v2", "evil/app")))
                    .expectProblem(400, "bad_signature", "its source repository");
            // More than an address may have waiting, so each refusal must have given its place back.
            byte[] forged = manifest(new TestSigstore().logIn(RELEASE, clock.instant()));
            for (int i = 0; i <= KeylessChecker.MOST_FOR_AN_ADDRESS; i++) {
                server.post(ANCHORS, forged).expectProblem(400, "bad_signature", "not in the trusted root");
            }
            assertThat(server.size()).isEqualTo(3);
        }
    }

    @Test
    void aBundleKeptFromBeforeIsRefusedOnceTheIdentityIsDelegatedAgain() {
        try (TestServer server = start()) {
            TestAuthor author = TestAuthor.pinned(server, 1);
            delegate(server, author, 1);
            byte[] kept = manifest(RELEASE);
            Statement revocation = new Statement.Revocation(
                    author.origin(),
                    author.id(),
                    1,
                    IDENTITY.fingerprint(),
                    Reason.COMPROMISED,
                    Optional.empty(),
                    Optional.empty());
            server.post("/v1/statements", author.sign(revocation)).expect(201);
            server.post(ANCHORS, kept).expectProblem(403, "key_revoked", "was revoked");

            clock.advance(Duration.ofSeconds(61));
            delegate(server, author, 2);
            server.restart();
            server.post(ANCHORS, kept).expectProblem(403, "key_revoked", "certificate is from before");
            server.post(ANCHORS, manifest(RELEASE)).expect(201);
            assertThat(server.get("/v1/authors/1")
                            .json()
                            .list("epochs", Json::asObject)
                            .get(2)
                            .object("identity")
                            .string("subject"))
                    .isEqualTo(RELEASE.subject());
        }
    }

    @Test
    void aLogWithNoTrustedRootSaysSoAndOneWithABadOneDoesNotStart() throws IOException {
        Path root = Files.writeString(folder.resolve("bad.json"), "{}");
        assertThatThrownBy(() -> TestServer.start(folder.resolve("data"), "sigstore.trusted_root=" + root))
                .hasMessageContaining("bad.json");
        assertThat(folder.resolve("data")).doesNotExist();

        try (TestServer server = TestServer.start(folder.resolve("data"), clock)) {
            delegate(server, TestAuthor.pinned(server, 1), 1);
            server.postAsOperator(ANCHORS, manifest(RELEASE))
                    .expectProblem(409, "trusted_root_needed", "sigstore.trusted_root");
        }
    }

    @Test
    void oneAddressCannotFillTheQueue() throws Exception {
        SigstoreTrust trust = SigstoreTrust.read(sigstore.writeTrustedRoot(folder.resolve("root.json")));
        byte[] manifest = manifest(RELEASE);
        InetAddress flooder = InetAddress.getByName("192.0.2.1");
        try (WorkerPool large = new WorkerPool("large manifests", 1, 1);
                KeylessChecker checker = new KeylessChecker(Optional.of(trust), large)) {
            CompletableFuture<ManifestChecker.Checked> other;
            // The worker needs this lock for its first bundle, so nothing is finished meanwhile.
            synchronized (trust) {
                IntStream.range(0, KeylessChecker.MOST_FOR_AN_ADDRESS).forEach(i -> checker.check(flooder, manifest));
                assertThatThrownBy(() -> checker.check(flooder, manifest)).hasMessageContaining("from this address");
                other = checker.check(InetAddress.getByName("192.0.2.2"), manifest);
            }
            assertThat(other.get().anchor().signerKey()).isEqualTo(IDENTITY.fingerprint());
        }
    }

    /** Two of the largest manifests, parsed at once, are more than the default heap holds. */
    @Test
    void aLargeManifestTakesItsTurnWithTheOtherLargeOnes() throws Exception {
        SigstoreTrust trust = SigstoreTrust.read(sigstore.writeTrustedRoot(folder.resolve("root.json")));
        byte[] small = manifest(RELEASE);
        byte[] padded =
                (new String(small, UTF_8) + " ".repeat(KeylessChecker.MOST_BYTES_ON_OWN_THREAD)).getBytes(UTF_8);
        InetAddress client = InetAddress.getLoopbackAddress();
        CompletableFuture<Boolean> otherIsChecked = new CompletableFuture<>();
        try (WorkerPool large = new WorkerPool("large manifests", 1, 1);
                KeylessChecker checker = new KeylessChecker(Optional.of(trust), large)) {
            CompletableFuture<Boolean> other = large.submit(otherIsChecked::join);
            CompletableFuture<ManifestChecker.Checked> waiting = checker.check(client, padded);
            Anchor anchor = checker.check(client, small).get().anchor();
            boolean wentAhead = waiting.isDone();
            otherIsChecked.complete(true);

            assertThat(wentAhead).isFalse();
            assertThat(other.get()).isTrue();
            assertThat(waiting.get().anchor()).isEqualTo(anchor);
        }
    }
}
