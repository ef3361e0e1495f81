package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.ORIGIN;
import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertRefused;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static dev.ledgerwitness.server.internal.log.Logs.key;
import static dev.ledgerwitness.server.internal.log.Logs.signed;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.RecoverySignature;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.server.testing.ServerCli;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How the sequencer admits successions and withdrawals, while a thief has the master key. */
class SuccessionTest {
    private static final int PER_DAY = 5;
    private static final AuthorId AUTHOR = new AuthorId(1);

    @TempDir
    Path folder;

    private final TwoClocks clock = new TwoClocks(Logs.START);
    private final Commits commits = new Commits();
    private Ledger log;

    @BeforeEach
    void open() {
        log = commits.open(
                folder.resolve("data"),
                Logs.settings().statementsPerDay(PER_DAY).build(),
                clock);
        await(log.submit(Logs.pin(1)));
        await(log.submit(signed(
                new Statement.Recovery(ORIGIN, AUTHOR, 1, new RecoveryKeys(List.of(Logs.fingerprint("r")), 1)))));
        await(log.anchor(anchor(1, "key-1-0"), false));
    }

    @AfterEach
    void close() {
        log.close();
    }

    private static SignedStatement succession(int generation, Optional<Instant> after) {
        SigningKey master = key("heir-" + generation);
        Statement.Succession succession = new Statement.Succession(
                ORIGIN, AUTHOR, generation, master.publicKey(), Reason.COMPROMISED, after, Optional.empty());
        return SignedStatement.sign(succession, master).with(RecoverySignature.sign(succession, key("r")));
    }

    private static Statement withdrawal(long number) {
        return new Statement.Withdrawal(ORIGIN, AUTHOR, List.of(anchor(number).manifest()), Reason.RETIRED);
    }

    private void useUpTheDay() {
        LongStream.range(2, PER_DAY).forEach(n -> await(log.submit(signed(withdrawal(100 + n)))));
        assertRefused(Code.RATE_LIMITED, "limit of 5", log.submit(signed(withdrawal(99))));
    }

    @Test
    void aStatementThatWasCheckedBeforeASuccessionIsRefusedAfterIt() {
        CompletableFuture<Receipt> overtaken = commits.whileWriting(
                () -> log.submit(succession(1, Optional.empty())).isDone(), () -> {
                    CompletableFuture<Receipt> thiefs = log.submit(signed(withdrawal(1)));
                    // Statements are checked in order, so once this one is refused the thief's has passed.
                    assertRefused(Code.UNKNOWN_AUTHOR, "not pinned", log.submit(Logs.rotation(2, 1)));
                    assertThat(thiefs).isNotDone();
                    return thiefs;
                });

        assertRefused(Code.BAD_SIGNATURE, "not signed by the master key", overtaken);
    }

    @Test
    void aThiefWhoUsesUpTheDayHoldsUpNeitherTheSuccessionNorWhatFollowsIt() {
        useUpTheDay();

        assertThat(log.isUrgent(succession(1, Optional.empty()))).isTrue();
        await(log.submit(succession(1, Optional.empty())));
        LongStream.range(0, PER_DAY)
                .forEach(n -> await(log.submit(SignedStatement.sign(withdrawal(200 + n), key("heir-1")))));
        assertRefused(Code.RATE_LIMITED, "limit of 5", log.submit(SignedStatement.sign(withdrawal(99), key("heir-1"))));
    }

    @Test
    void successionsHaveARateOfTheirOwnThatSparesOneWhichRejectsAnAnchor() {
        IntStream.rangeClosed(1, 10).forEach(generation -> await(log.submit(succession(generation, Optional.empty()))));

        assertRefused(Code.RATE_LIMITED, "10 successions a day", log.submit(succession(11, Optional.empty())));
        await(log.submit(succession(11, Optional.of(Logs.START))));
        assertRefused(Code.RATE_LIMITED, "10 successions a day", log.submit(succession(12, Optional.of(Logs.START))));
        clock.advance(Duration.ofDays(1));
        assertThat(await(log.submit(succession(12, Optional.empty()))).isNew()).isTrue();
    }

    @Test
    void aWithdrawalPassesTheLimitOnlyForAnAnchorOfTheAuthorsThatStands() {
        await(log.anchor(anchor(2), true));
        useUpTheDay();

        assertRefused(Code.RATE_LIMITED, "limit of 5", log.submit(signed(withdrawal(2))));
        await(log.submit(signed(withdrawal(1))));
        List<Hash> oldAndUnanchored =
                Stream.of(anchor(1), anchor(3)).map(Anchor::manifest).sorted().toList();
        assertRefused(
                Code.RATE_LIMITED,
                "limit of 5",
                log.submit(signed(new Statement.Withdrawal(ORIGIN, AUTHOR, oldAndUnanchored, Reason.RETIRED))));
    }

    @Test
    void aViewKnowsNoWithdrawalBeyondItsCheckpoint() {
        await(log.submit(signed(withdrawal(7))));
        LogView earlier = log.view();
        await(log.submit(signed(withdrawal(1))));

        assertThat(earlier.registry().withdrawal(AUTHOR, anchor(1).manifest())).isEmpty();
        assertThat(log.view().registry().withdrawal(AUTHOR, anchor(1).manifest()))
                .isPresent();
    }

    @Test
    void aRestoredLogKnowsItsWithdrawalsAndItsMasterKey() throws IOException {
        await(log.submit(signed(withdrawal(7))));
        await(log.submit(signed(withdrawal(8))));
        await(log.submit(succession(1, Optional.empty())));
        log.close();
        ServerCli operator = new ServerCli(folder);
        operator.ok("backup backup --data data");
        Logs.delete(folder.resolve("data/db"));

        operator.ok("restore --data data --from backup");
        operator.ok("fsck --data data");

        log = Logs.open(folder.resolve("data"), new TwoClocks(Instant.now()));
        assertRefused(Code.PACK_WITHDRAWN, "as retired", log.anchor(anchor(7, "key-1-0"), false));
        assertRefused(Code.BAD_SIGNATURE, "not signed by the master key", log.submit(signed(withdrawal(9))));
    }
}
