package dev.ledgerwitness.client.internal.cli.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.log.evidence.Evidence;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A monitor of a log that replaces its keys. */
class RetiredKeyTest extends MonitorFixture {
    @BeforeEach
    void audit() {
        log.append(acme.pin("k1"));
        log.appendAnchors(2);
        quiet();
    }

    /** Takes the policy of new keys, and returns a fork's checkpoint of the given size, by the old ones. */
    private SignedCheckpoint forkByRetiredKey(int size) {
        log.replaceKey();
        log.finishReplacingKeys();
        log.writePolicy(folder.resolve("policy"));
        tick();
        quiet();
        try (FakeLog fork = log.fork(1)) {
            fork.appendAnchors(size - 1);
            return fork.checkpoint();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 9})
    void aForkServedUnderARetiredKeyIsAnAlarmThatEnds(int size) {
        log.replay(forkByRetiredKey(size));
        assertThat(once(3).conditions()).contains("bad_checkpoint");
        log.thaw();
        assertThat(once(0).conditions()).isEmpty();
    }

    @Test
    void soIsOneThatAWitnessWasShown() {
        String witness = log.addWitness("w.example");
        log.override(witness, 200, forkByRetiredKey(2).text());
        assertThat(once(3).conditions()).containsExactly("retired_key_fork");
        log.override(witness, 200, log.checkpoint().text());
        assertThat(once(0).conditions()).isEmpty();
    }

    @Test
    void aLogCannotShedTheHistoryThatTheMonitorAcceptedByChangingKeys() {
        log.replaceKey();
        log.finishReplacingKeys();
        log.writePolicy(folder.resolve("policy"));
        tick();
        log.rollBackTo(1);
        log.appendAnchors(4);
        once(1).event("forked");
    }

    @Test
    void evidenceThatRestsOnARetiredKeySaysSo() {
        List<SignedCheckpoint> both = List.of(forkByRetiredKey(3), log.checkpoint());
        Path file = Evidence.of("fork", "two trees", both).writeTo(folder);
        assertThat(cli.fails(1, "PROVEN", "evidence", file).err()).contains("the thief could have signed it");
    }

    @Test
    void theOverlapIsRemarkedOn() {
        log.replaceKey();
        assertThat(once(0).conditions()).containsExactly("log_key_changing");
    }

    @Test
    void aForkCannotHideAtAWitnessByStayingAhead() {
        String witness = log.addWitness("w.example");
        log.override(witness, 200, forkByRetiredKey(9).text());
        once(0);

        clock.advance(Duration.ofHours(1));
        assertThat(once(3).conditions()).containsExactly("unconfirmed_checkpoint");

        log.appendAnchors(6);
        assertThat(once(3).conditions()).containsExactly("retired_key_fork");

        log.override(witness, 200, log.checkpoint().text());
        assertThat(once(0).conditions()).isEmpty();
    }

    @Test
    void aWitnessThatComesBackToTheLogsTreeEndsTheWait() {
        String witness = log.addWitness("w.example");
        log.override(witness, 200, forkByRetiredKey(9).text());
        once(0);
        clock.advance(Duration.ofHours(1));

        log.override(witness, 200, log.checkpoint().text());

        assertThat(once(0).conditions()).isEmpty();
    }
}
