package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertRefused;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static dev.ledgerwitness.server.internal.log.Logs.signed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A thief with the master key uses up its author's limits, and the owner's remedy still gets in. */
class UrgentStatementsTest {
    private static final String STATEMENTS = "/v1/statements";
    private static final String COMMITTED = "ledger_tree_size{stage=\"committed\"}";
    private static final int PER_DAY = 5;
    private static final AuthorId AUTHOR = new AuthorId(1);
    private static final Instant FAR_OFF = Instant.parse("2100-01-01T00:00:00Z");
    private static final Instant THEFT = Logs.START.plusSeconds(60);

    private final TwoClocks clock = new TwoClocks(Logs.START);

    private Ledger log;
    private int noise;

    @BeforeEach
    void open(@TempDir Path data) {
        log = Logs.open(data, Logs.settings().statementsPerDay(PER_DAY).build(), clock);
        await(log.submit(Logs.pin(1)));
        await(log.anchor(anchor(1, "key-1-0"), false));
        await(log.anchor(anchor(2, "key-1-1"), true));
        clock.advance(Duration.between(Logs.START, THEFT));
    }

    @AfterEach
    void close() {
        log.close();
    }

    private static SignedStatement closure(Instant after) {
        return signed(new Statement.Closure(Logs.ORIGIN, AUTHOR, Reason.COMPROMISED, Optional.of(after)));
    }

    private static SignedStatement revocation(Optional<Version> from, Instant after) {
        return signed(new Statement.Revocation(
                Logs.ORIGIN, AUTHOR, 0, Logs.fingerprint("key-1-0"), Reason.COMPROMISED, from, Optional.of(after)));
    }

    /** A closure that the rules take, and that rejects nothing. */
    private SignedStatement idleClosure() {
        return closure(FAR_OFF.minusMillis(++noise));
    }

    private void useUpTheDay() {
        while (noise < 100) {
            if (catchThrowable(() -> await(log.submit(idleClosure()))) instanceof LedgerException refusal) {
                assertThat(refusal.code()).isEqualTo(Code.RATE_LIMITED);
                return;
            }
        }
        throw new AssertionError("the thief was never stopped");
    }

    private void assertTaken(SignedStatement statement) {
        assertThat(await(log.submit(statement)).isNew()).isTrue();
    }

    @Test
    void aClosureThatReachesAnAnchorIsTakenOnce() {
        await(log.anchor(anchor(3, "key-1-0"), false));
        useUpTheDay();
        assertRefused(Code.RATE_LIMITED, "limit of 5", log.submit(closure(THEFT.plusMillis(1))));
        assertTaken(closure(THEFT));
        assertRefused(Code.RATE_LIMITED, "limit of 5", log.submit(closure(THEFT.minusMillis(1))));
        assertTaken(revocation(Optional.empty(), Logs.START));
    }

    @Test
    void soIsOneThatOnlyDisownsAKeyWithOlderAnchors() {
        await(log.submit(Logs.rotation(1, 1)));
        useUpTheDay();
        assertTaken(closure(THEFT));
    }

    @Test
    void soIsOneThatOnlyBurnsTheMasterKeyForAnotherAuthor() {
        PublicKey master = Logs.key("master-1").publicKey();
        AuthorId thief = new AuthorId(2);
        KeyClaim claim = KeyClaim.sign(Logs.key("theirs"), "theirs", Optional.empty(), thief, master);
        await(log.submit(SignedStatement.sign(
                new Statement.Pin(Logs.ORIGIN, thief, Optional.empty(), master, claim, Version.ZERO),
                Logs.key("master-1"))));
        useUpTheDay();
        assertTaken(closure(THEFT));
        assertRefused(Code.RATE_LIMITED, "limit of 5", log.submit(closure(THEFT.minusMillis(1))));
    }

    private static Anchor ofVersion(long number, long version) {
        Anchor plain = anchor(number, "key-1-0");
        return new Anchor(
                plain.manifest(),
                plain.packRoot(),
                plain.packId(),
                plain.signerId(),
                plain.signerKey(),
                Optional.of(AUTHOR),
                Optional.of(new Version(version)),
                Optional.empty(),
                Optional.empty(),
                Optional.empty());
    }

    /** More than are read to judge one statement, and only the last has version 7. */
    private void anchorMany() {
        LongStream.range(10, 1100)
                .mapToObj(n -> log.anchor(ofVersion(n, 1), false))
                .toList()
                .forEach(Logs::await);
        await(log.anchor(ofVersion(3, 7), false));
    }

    @Test
    void manyAnchorsBuyNoEndlessRunOfWindowsThatRejectNothing() {
        anchorMany();
        useUpTheDay();

        assertRefused(Code.RATE_LIMITED, "limit of 5", log.submit(revocation(Optional.of(new Version(8)), FAR_OFF)));
        assertRefused(
                Code.RATE_LIMITED,
                "limit of 5",
                log.submit(revocation(Optional.of(new Version(8)), FAR_OFF.minusSeconds(1))));
        assertTaken(revocation(Optional.of(new Version(7)), FAR_OFF));
        assertRefused(Code.RATE_LIMITED, "limit of 5", log.submit(revocation(Optional.of(new Version(6)), FAR_OFF)));
    }

    @Test
    void norOfRotationsBackToTheSameKey() {
        anchorMany();
        for (int epoch = 1; epoch <= 3; epoch++) {
            assertTaken(signed(new Statement.Revocation(
                    Logs.ORIGIN,
                    AUTHOR,
                    epoch - 1,
                    Logs.fingerprint("key-1-0"),
                    Reason.COMPROMISED,
                    Optional.empty(),
                    Optional.empty())));
            KeyClaim again = KeyClaim.sign(
                    Logs.key("key-1-0"),
                    "kid-" + epoch,
                    Optional.empty(),
                    AUTHOR,
                    Logs.key("master-1").publicKey());
            SignedStatement rotation = signed(new Statement.Rotation(
                    Logs.ORIGIN, AUTHOR, epoch, epoch - 1, epoch, again, Optional.of(Version.ZERO), Optional.empty()));
            if (epoch < 3) {
                assertTaken(rotation);
            } else {
                assertRefused(Code.RATE_LIMITED, "limit of 5", log.submit(rotation));
            }
        }
    }

    @Test
    void soIsARevocationThatEndsAWindowBelowAnAnchorsVersion() {
        await(log.anchor(ofVersion(3, 7), false));
        useUpTheDay();
        assertRefused(Code.RATE_LIMITED, "limit of 5", log.submit(revocation(Optional.of(new Version(8)), FAR_OFF)));
        assertTaken(revocation(Optional.of(new Version(7)), FAR_OFF));
    }

    @Test
    void aFullQueueHasRoomForItAndForNoForgery(@TempDir Path data) throws IOException {
        try (FakeWitness witness = new FakeWitness(NoteSigner.witness("w.example", Logs.key("w")));
                TestServer server = TestServer.start(
                        data,
                        "limits.statement_queue=1",
                        "witness_interval=0",
                        "quorum_timeout=60s",
                        "witnesses=" + witness.setting().key() + " "
                                + witness.setting().url())) {
            TestAuthor owner = TestAuthor.pinned(server, 1);
            witness.mood = FakeWitness.Mood.DOWN;
            CompletableFuture<Answered> filler = server.sendAsync("POST", STATEMENTS, owner.rotation(Optional.empty()));
            Logs.awaitThat("the queue is full", () -> server.metric(COMMITTED) == 2);

            server.post(STATEMENTS, new TestAuthor(owner.origin(), owner.id(), owner.key(), owner.key()).revocation())
                    .expect(503);
            CompletableFuture<Answered> remedy = server.sendAsync("POST", STATEMENTS, owner.revocation());
            Logs.awaitThat("the revocation is logged", () -> server.metric(COMMITTED) == 3);
            witness.mood = FakeWitness.Mood.HONEST;
            filler.join().expect(201);
            remedy.join().expect(201);
        }
    }
}
