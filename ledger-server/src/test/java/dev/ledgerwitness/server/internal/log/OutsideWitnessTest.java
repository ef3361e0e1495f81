package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertFails;
import static dev.ledgerwitness.server.internal.log.Logs.assertRefused;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static dev.ledgerwitness.server.internal.log.Logs.awaitThat;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.repair.Backup;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** How often a witness is asked, how long it may take, and what the operator learns from its refusals. */
class OutsideWitnessTest {
    private final TwoClocks clock = new TwoClocks(Logs.START);
    private final MeterRegistry metrics = new SimpleMeterRegistry();
    private final Logger ours = (Logger) LoggerFactory.getLogger("dev.ledgerwitness");
    private final List<String> logged = new CopyOnWriteArrayList<>();
    private final AppenderBase<ILoggingEvent> recorder = new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
            logged.add(event.getLevel() + " " + event.getFormattedMessage());
        }
    };
    private FakeWitness first;
    private FakeWitness second;

    @TempDir
    Path folder;

    @BeforeEach
    void start() throws IOException {
        first = new FakeWitness(NoteSigner.witness("first.example", Logs.key("first")));
        second = new FakeWitness(NoteSigner.witness("second.example", Logs.key("second")));
        recorder.start();
        ours.addAppender(recorder);
    }

    @AfterEach
    void stop() {
        ours.detachAppender(recorder);
        first.close();
        second.close();
    }

    private static String item(FakeWitness witness) {
        return witness.setting().key() + " " + witness.setting().url();
    }

    private Ledger open(String witnesses, String... more) {
        Settings settings = Settings.defaults().with("origin", Logs.ORIGIN).with("witnesses", witnesses);
        for (String setting : more) {
            settings = settings.with(setting.split("=")[0], setting.split("=")[1]);
        }
        return Ledger.open(folder, settings.log(), clock, clock::nanoTime, metrics);
    }

    /** Returns once so many outside witnesses have cosigned, and counts their requests from there. */
    private void awaitCosigners(Ledger log, int count) {
        awaitThat(
                "they have cosigned", () -> log.view().checkpoint().signatures().size() == 2 + count);
        first.submissions.set(0);
        second.submissions.set(0);
    }

    private static void anchorOneByOne(Ledger log, int count) {
        for (int n = 0; n < count; n++) {
            Logs.verify(
                    log.policy(Optional.empty()),
                    await(log.anchor(anchor(n), true)).proof());
        }
    }

    private void awaitLine(String words) {
        awaitThat("it logs " + words, () -> logged.stream().anyMatch(line -> line.contains(words)));
    }

    @Test
    void eachWitnessIsAskedAtItsOwnPace() {
        try (Ledger log =
                open(item(first) + " 0," + item(second), "witness_interval=1h", "quorum=1", "quorum_timeout=60s")) {
            awaitCosigners(log, 2);

            anchorOneByOne(log, 20);

            assertThat(first.submissions).hasValue(20);
            assertThat(second.submissions).hasValue(0);
        }
    }

    @Test
    void oneTurnCoversEveryEntryThatCameBeforeIt() {
        try (Ledger log = open(item(first), "witness_interval=2s", "quorum_timeout=60s")) {
            awaitCosigners(log, 1);
            List<CompletableFuture<Receipt>> receipts = new ArrayList<>();
            for (int n = 0; n < 20; n++) {
                receipts.add(log.anchor(anchor(n), true));
                int size = n + 1;
                awaitThat(
                        "it has a round of its own",
                        () -> metrics.get("ledger.tree.size")
                                        .tag("stage", "committed")
                                        .gauge()
                                        .value()
                                == size);
            }

            receipts.forEach(receipt ->
                    Logs.verify(log.policy(Optional.empty()), await(receipt).proof()));
            assertThat(first.submissions.get()).isBetween(1, 5);
        }
    }

    @Test
    void aLogThatWaitsForItsTurnIsReadyAndSaysWhenToComeBack() {
        try (Ledger log = open(item(first) + " 1h", "quorum_timeout=100ms")) {
            awaitCosigners(log, 1);

            assertRefused(
                    Code.QUORUM_UNAVAILABLE,
                    "may next ask its outside witnesses to cosign in ",
                    log.anchor(anchor(0), true));
            assertThat(log.whyNotReady()).isEmpty();
            assertThat(first.submissions).hasValue(0);
        }
        try (Ledger log = open(item(first) + " 1h")) {
            awaitThat("the entry that was kept is published", () -> log.view().size() == 1);
        }
    }

    @Test
    void aStopDoesNotWaitForATurnThatIsFarOff() {
        CompletableFuture<Receipt> waiting;
        try (Ledger log = open(item(first) + " 1h", "quorum_timeout=2h")) {
            awaitCosigners(log, 1);
            waiting = log.anchor(anchor(0), true);
        }
        assertRefused(Code.QUORUM_UNAVAILABLE, "the entry is kept", waiting);
    }

    @ParameterizedTest
    @ValueSource(ints = {429, 503})
    void aWitnessThatAsksForAPauseIsLeftAlone(int status) {
        try (Ledger log = open(item(first), "quorum_timeout=500ms")) {
            awaitCosigners(log, 1);
            first.headers = Map.of("Retry-After", "600");
            first.refusal = status + " later";

            for (int n = 0; n < 4; n++) {
                assertRefused(Code.QUORUM_UNAVAILABLE, "is not cosigning", log.anchor(anchor(n), true));
            }

            awaitLine("HTTP " + status);
            assertThat(first.submissions).hasValue(1);
            assertThat(logged).anyMatch(line -> line.endsWith("it is left alone for 10m"));
            assertThat(log.whyNotReady()).isPresent();
        }
    }

    @Test
    void afterThePauseItIsAskedAgainWithoutANewEntry() {
        first.headers = Map.of("Retry-After", "1");
        first.refusal = "429 ";
        try (Ledger log = open(item(first), "quorum_timeout=60s")) {
            CompletableFuture<Receipt> waiting = log.anchor(anchor(0), true);
            awaitLine("No cosignature from");
            first.refusal = null;

            assertThat(await(waiting).isNew()).isTrue();
        }
    }

    @Test
    void aSlowWitnessHasAllOfTheQuorumTimeout() {
        try (Ledger log = open(item(first), "quorum_timeout=20s")) {
            awaitCosigners(log, 1);
            first.delay = Duration.ofMillis(5500);

            anchorOneByOne(log, 1);

            assertThat(first.submissions).hasValue(1);
        }
    }

    @Test
    void aSlowWitnessIsHeardAtTheStartToo() {
        first.delay = Duration.ofMillis(5500);
        first.refusal = "409 7\n";

        assertFails(
                Code.STORE_DAMAGED,
                "has seen 7 entries",
                () -> open(item(first), "quorum_timeout=20s").close());
    }

    @ParameterizedTest
    @ValueSource(strings = {"409 ", "409 Conflict", "422 ", "409 1000"})
    void aClaimOfAnotherHistoryIsReportedAsAForkEvenDuringAnOutage(String reply) {
        try (Ledger log = open(item(first), "quorum_timeout=100ms")) {
            awaitCosigners(log, 1);
            first.refusal = "500 ";
            assertRefused(Code.QUORUM_UNAVAILABLE, "is not cosigning; ", log.anchor(anchor(0), true));
            awaitLine("HTTP 500");

            first.refusal = reply;
            int asked = first.submissions.get();
            awaitThat("two such answers have been read", () -> first.submissions.get() >= asked + 3);

            assertThat(logged)
                    .filteredOn(line -> line.startsWith("ERROR"))
                    .singleElement()
                    .asString()
                    .contains("Possible fork: the witness \"first.example\"", "claims to have seen");
            assertThat(log.whyNotReady().orElseThrow()).hasMessageContaining("\"first.example\" reports a fork");
            assertThat(metrics.get("ledger.witness.fork.reports").counter().count())
                    .isPositive();

            first.refusal = null;
            awaitThat("its word alone has stopped nothing", () -> log.view().size() == 1);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            200 <html> | text/html        | something other than cosignatures
            409 many   | text/x.tlog.size | with a size that is not a number
            308 moved  | text/plain       | put its final URL in the settings
            403 no     | text/plain       | does not trust its key
            404 no     | text/plain       | it does not know this log
            429 no     | text/plain       | raise witness_interval
            """)
    void anyOtherRefusalIsNamedAndIsNoFork(String reply, String type, String words) {
        first.headers = Map.of("Content-Type", type);
        first.refusal = reply;
        try (Ledger log = open(item(first))) {
            awaitLine("No cosignature from");

            assertThat(logged).last().asString().startsWith("WARN").contains(words);
            assertThat(log.whyNotReady().orElseThrow()).hasMessageNotContaining("fork");
        }
    }

    @Test
    void aWitnessThatIsAheadButServesNoCheckpointDoesNotStallTheLog() throws IOException {
        first.servesCheckpoint = false;
        try (Ledger log = open(item(first) + "," + item(second), "quorum_timeout=100ms")) {
            awaitCosigners(log, 2);
            first.mood = FakeWitness.Mood.DOWN;
            for (int n = 0; n < 2; n++) {
                assertRefused(Code.QUORUM_UNAVAILABLE, "the entry is kept", log.anchor(anchor(n), true));
            }
            Backup.run(folder, folder.resolve("backup"), (done, total) -> {});

            first.wakeHavingSeen(SignedCheckpoint.parse(Files.readAllBytes(folder.resolve("backup/checkpoint"))));

            awaitThat("it publishes by itself", () -> log.view().size() == 2);
        }
    }
}
