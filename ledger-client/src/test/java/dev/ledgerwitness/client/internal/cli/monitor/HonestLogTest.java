package dev.ledgerwitness.client.internal.cli.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.LogMonitor;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HonestLogTest extends MonitorFixture {
    @Test
    void followsAndMirrorsEverySizeAtWhichTilesChangeShape() {
        for (int size : new int[] {0, 0, 1, 1, 255, 256, 257, 65_535, 65_536, 65_537}) {
            log.appendAnchors(size - (int) log.size());
            tick();
            quiet("--mirror copy");
            quiet("--log copy --state second");
        }
        log.rollBackTo(65_536);
        assertThat(cli.ok("monitor --once --state third").err()).contains("Audited 32,768 of 65,536 entries (50%)");
    }

    @Test
    void auditsMoreAnchorsAndKeysThanItsHeapCouldHold() throws Exception {
        clock.set(Instant.now());
        for (int i = 0; i < 150_000; i++) {
            log.append(TestAuthor.anchor(Hash.sha256(Integer.toString(i).getBytes(UTF_8)), "p"));
        }
        Process monitor = launch("--once");
        String output = new String(monitor.getInputStream().readAllBytes(), UTF_8);
        assertThat(monitor.waitFor()).as(output).isZero();
        assertThat(output).contains("Audited 150,000 of 150,000 entries");
    }

    @Test
    void aPolicyWithoutTheLogsOwnWitnessIsToldWhatItMisses() throws IOException {
        Files.writeString(
                folder.resolve("policy"),
                "log " + log.policy().logs().get(0).key() + " " + log.url() + "\nquorum none\n");
        assertThat(cli.ok("monitor --once").err()).contains("times are not compared", "add --tree-only");
        assertThat(cli.ok("monitor --once --tree-only").err()).isEmpty();
    }

    @Test
    void runningOutOfMemoryIsNotTakenForAFault() {
        log.appendAnchors(1);
        cli.clock(new Exhausted()).fails(3, "out of memory", "monitor --once");
    }

    private static final class Exhausted extends Clock {
        @Override
        public Instant instant() {
            throw new OutOfMemoryError();
        }

        @Override
        public ZoneId getZone() {
            return ZoneOffset.UTC;
        }

        @Override
        public Clock withZone(ZoneId zone) {
            return this;
        }
    }

    @Test
    void resumesWhereItStopped() {
        log.appendAnchors(1100);
        quiet();
        log.appendAnchors(10);
        log.resetCounts();
        quiet();
        assertThat(log.requests())
                .filteredOn(path -> path.contains("entries"))
                .containsExactly("/tile/entries/004.p/86", "/tile/entries/000");
    }

    @Test
    void aRevocationThatReachesBackDoesNotMakeEarlierAnchorsAFault() {
        log.append(TestAuthor.anchor("k1", "before the pin"));
        log.append(acme.pin("k1"));
        log.append(TestAuthor.anchor("k1", "stolen"));
        log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)));
        log.append(acme.rotate("k2"));
        log.append(TestAuthor.anchor("k2", "new"));
        quiet();
    }

    @Test
    void anOlderCheckpointFromACacheIsOnlyARemark() {
        log.appendAnchors(3);
        SignedCheckpoint old = log.checkpoint();
        tick();
        log.appendAnchors(3);
        quiet();
        log.replay(old);
        Run run = once(0);
        assertThat(run.events()).isEmpty();
        assertThat(run.conditions()).containsExactly("log_behind");
    }

    @Test
    void anOutageIsUndecidedAndAnEventOnlyIfItLasts() {
        log.appendAnchors(1);
        quiet();
        log.setDown(true);
        assertThat(once(3).events()).isEmpty();
        log.setDown(false);
        quiet();
        log.setDown(true);
        once(3);
        clock.advance(Duration.ofMinutes(16));
        assertThat(once(3).types()).containsExactly("log_unreachable", "log_stalled");
    }

    @Test
    void anOutageIsOverOnceTheLogAnswersEvenWithABadTile() {
        log.setDown(true);
        cli.fails(3, "nothing of example.test/log could be audited", "monitor --once");
        clock.advance(Duration.ofMinutes(16));
        assertThat(once(3).types()).containsExactly("log_unreachable");
        log.setDown(false);
        log.appendAnchors(1);
        corrupt("/tile/entries/000.p/1");
        assertThat(once(3).types()).containsExactly("damaged_tile", "resolved");
    }

    @Test
    void aFirstPassThatOutlastsItsCheckpointIsNoStall() {
        log.appendAnchors(600);
        log.override("/tile/entries/001", reply -> {
            clock.advance(Duration.ofHours(1));
            return reply;
        });
        quiet();
    }

    @Test
    void anUnknownTypeStopsOnlyItsAuthor() {
        TestAuthor other = log.author(8, "other");
        log.append(acme.pin("k1"));
        log.append(acme.revoke("k1"));
        log.append(acme.unknown("amnesty", "k2"));
        log.append(TestAuthor.anchor("k1", "perhaps allowed"));
        log.append(TestAuthor.anchor("k2", "by the new key"));
        Run run = once(0, "--watch 7");
        assertThat(run.indexes()).containsExactly(0L, 1L, 2L, 3L, 4L);
        assertThat(run.conditions()).containsExactly("unknown_entry_type");

        log.append(other.pin("o1"));
        log.append(other.revoke("o1"));
        log.append(TestAuthor.anchor("o1", "late"));
        assertThat(once(1, "--watch 7").types()).containsExactly("inadmissible_anchor");
    }

    @Test
    void aLaterFormatNeedsAnUpgradeWhileTheTreeAndTheWatchGoOn() {
        log.append(acme.pin("k1"));
        log.appendRaw("{\"v\":2}".getBytes(UTF_8));
        log.append(TestAuthor.anchor("k1", "p"));
        Run run = once(3, "--watch acme");
        assertThat(run.types()).containsExactly("key_change", "anchor", "upgrade_needed");
        assertThat(run.summary().natural("audited")).isEqualTo(3);
        assertThat(once(3).conditions()).containsExactly("upgrade_needed");
    }

    @Test
    void auditsOnlyTheTreeOfAnotherKindOfLog() {
        IntStream.range(0, 300).forEach(i -> log.appendRaw(new byte[i % 3]));
        Runnable publish = () -> log.replay(log.sign(
                new Checkpoint(
                        log.origin(),
                        log.checkpoint(log.size(), TestClock.START).checkpoint().head(),
                        List.of("more")),
                TestClock.START));
        publish.run();
        clock.advance(Duration.ofDays(1));
        quiet("--tree-only --state s");
        cli.fails(2, "holds a tree-only audit", "monitor --once --state s");

        log.rewrite(7, new byte[9]);
        log.appendRaw(new byte[0]);
        publish.run();
        cli.fails(
                1,
                "forked",
                "evidence --tree-only",
                once(1, "--tree-only --state s").event("forked").string("evidence"));
        String suggested = cli.fails(1, "MISBEHAVED", "monitor --once --tree-only --state s --policy policy")
                .out();
        assertThat(suggested).containsPattern("ledger evidence .+ --policy .+ --tree-only\n");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "--watch Acme!|cannot watch",
                "--watch sha256:abc|cannot watch",
                "--watch acme --tree-only|cannot watch authors",
                "--log nowhere|neither a folder nor a URL",
                "--webhook ftp://127.0.0.1/x|the webhook must be a URL",
                "--webhook http:/no-host|the webhook must be a URL",
                "--metrics 70000|is not a port",
                "--events no/such/file|cannot write",
                "--state policy|cannot use",
                "--mirror policy|a mirror is a folder",
                "--interval 0|above zero",
                "--max-staleness 0|above zero"
            })
    void refusesBadOptionsByName(String options, String words) {
        cli.fails(2, words, "monitor --once " + options);
    }

    @Test
    void theLibraryChecksAndKeepsItsStateToItself() {
        log.append(acme.pin("k1"));
        List<String> events = new ArrayList<>();
        AtomicBoolean failing = new AtomicBoolean(true);
        try (LogMonitor monitor = LogMonitor.builder(log.policy(), folder.resolve("s"))
                .watch("acme")
                .clock(clock)
                .open(event -> {
                    if (failing.getAndSet(false)) {
                        throw new IllegalStateException("not now");
                    }
                    events.add(event);
                })) {
            cli.fails(3, "another monitor is using", "monitor --once --state s");
            assertThatThrownBy(monitor::check).hasMessage("not now");
            assertThat(monitor.check()).isEqualTo(LogMonitor.Outcome.OK);
            assertThat(events).singleElement().asString().contains("was pinned with key k1");
            log.setDown(true);
            assertThat(monitor.check()).isEqualTo(LogMonitor.Outcome.UNDECIDED);
            assertThat(monitor.conditions()).singleElement().asString().contains("/checkpoint");
            log.setDown(false);
            log.appendRaw(new byte[1]);
            assertThat(monitor.check()).isEqualTo(LogMonitor.Outcome.MISBEHAVED);
        }
    }
}
