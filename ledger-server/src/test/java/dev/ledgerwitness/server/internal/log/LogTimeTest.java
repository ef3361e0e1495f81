package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertRefused;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static dev.ledgerwitness.server.internal.log.Logs.awaitThat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogTimeTest {
    private final TwoClocks clock = new TwoClocks(Logs.START);

    @TempDir
    Path data;

    @Test
    void smallStepsEitherWayNeverTakeTimeBack() {
        try (Ledger log = Logs.open(data, clock)) {
            Instant latest = Logs.START;
            int number = 0;
            for (long seconds : new long[] {90, -200, 7200, -299, 1, 400}) {
                clock.step(Duration.ofSeconds(seconds).plusMillis(7));
                latest = Collections.max(List.of(latest, clock.instant()));
                Receipt receipt = await(log.anchor(anchor(number++), true));
                assertThat(receipt.leaf().loggedAt()).isEqualTo(latest);
                assertThat(Logs.verify(log.policy(Optional.empty()), receipt.proof())
                                .logTime())
                        .contains(latest.truncatedTo(ChronoUnit.SECONDS));
            }
        }
    }

    @Test
    void aClockFarBehindPausesUntilItRecovers() {
        try (Ledger log = Logs.open(data, clock)) {
            clock.step(Duration.ofDays(-30));
            assertRefused(Code.NOT_READY, "over 5 minutes behind", log.anchor(anchor(0), true));
            assertThat(log.whyNotReady()).isPresent();
            clock.step(Duration.ofDays(30));
            awaitThat("it resumes by itself", () -> log.whyNotReady().isEmpty());
            assertThat(await(log.anchor(anchor(0), true)).leaf().loggedAt()).isEqualTo(Logs.START);
        }
    }

    @Test
    void aLeapAheadPausesUntilARestartAndDatesNothing() {
        try (Ledger log = Logs.open(data, clock)) {
            clock.step(Duration.ofHours(25));
            assertRefused(Code.NOT_READY, "leapt to 2026-01-02T01:00:00Z", log.anchor(anchor(0), true));
            clock.step(Duration.ofHours(-25));
            assertRefused(Code.NOT_READY, "restart", log.anchor(anchor(0), true));
        }
        try (Ledger log = Logs.open(data, clock)) {
            assertThat(await(log.anchor(anchor(0), true)).leaf().loggedAt()).isEqualTo(Logs.START);
        }
    }

    @Test
    void anIdleLogRenewsAndNoLaterEntryPredatesThatEvenAfterARestart() {
        Instant renewed = Logs.START.plusSeconds(30);
        try (Ledger log = Logs.open(data, clock)) {
            clock.advance(Duration.ofSeconds(30));
            awaitThat("it renews", () -> log.view().signedAt().equals(renewed));
            assertThat(log.policy(Optional.empty())
                            .verify(log.view().checkpoint())
                            .time())
                    .contains(renewed);
        }
        try (Ledger log = Logs.open(data, new TwoClocks(Logs.START))) {
            assertThat(await(log.anchor(anchor(0), true)).leaf().loggedAt()).isEqualTo(renewed);
        }
        try (Ledger log = Logs.open(data, new TwoClocks(Instant.EPOCH))) {
            assertRefused(Code.NOT_READY, "behind", log.anchor(anchor(1), true));
            assertThat(log.view().size()).as("reads go on").isEqualTo(1);
        }
    }
}
