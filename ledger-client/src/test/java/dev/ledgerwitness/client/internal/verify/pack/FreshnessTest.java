package dev.ledgerwitness.client.internal.verify.pack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class FreshnessTest extends PackScene {
    @Test
    void aShortOutageIsAWarningAndALongOneIsStale() {
        anchored("p", "k1");
        cli.ok("sync");
        log.setDown(true);
        clock.advance(Duration.ofMinutes(15));
        assertThat(warnings(verified("p --author acme"))).contains("could not be refreshed");
        clock.advance(Duration.ofSeconds(1));
        assertThat(undecided("replica_stale", "p --author acme")).contains("15m1s old by signed time");
        verified("p --author acme --max-staleness 1h");
    }

    @Test
    void fetchingAnOldCheckpointAgainDoesNotFreshenIt() {
        anchored("p", "k1");
        log.freeze();
        clock.advance(Duration.ofMinutes(20));
        cli.fails(3, "replica_stale", "sync");
        undecided("replica_stale", "p --author acme");
        log.thaw();
        verified("p --author acme");
    }

    @Test
    void aStaleReplicaStillRejectsWhatItKnowsAndNothingElse() {
        anchored("p", "k1");
        cli.ok("sync");
        log.append(log.author(8, "late").pin("k8"));
        anchored("q", "k8", "--author", "8");
        clock.advance(Duration.ofDays(1));

        rejected("untrusted_signer", "p --author other --offline");
        undecided("replica_stale", "q --author late --offline");
        rejected("untrusted_signer", "q --offline --fingerprint " + TestAuthor.fingerprint("k1"));
        verified("q --author late");
    }

    @Test
    void aTimeFromTheFutureIsRefused() {
        log.replay(log.checkpoint(1, clock.instant().plusSeconds(301)));
        assertThat(cli.fails(3, "replica_stale", "sync").err()).contains("5m1s ahead");
        log.replay(log.checkpoint(1, clock.instant().plusSeconds(300)));
        cli.ok("sync");
    }

    @Test
    void withNoQuorumThereIsOnlyTheTimeOfFetching() {
        anchored("p", "k1");
        cli.env("LEDGER_POLICY", write("none", log.policy().text().replaceFirst("quorum .*", "quorum none")));
        assertThat(cli.ok("verify p --author acme").out()).contains("by its time of fetching");
        clock.advance(Duration.ofMinutes(16));
        undecided("replica_stale", "p --author acme --offline");
    }

    @Test
    void aReceiptOutlivesAChangeOfWitnesses() {
        anchored("p", "k1");
        cli.ok("sync");
        log.addWitness("w.example");
        log.appendAnchors(3);
        cli = user("home");

        undecided("replica_stale", "p --author acme --offline");
        cli.ok("sync");
        assertThat(undecided("log_unreachable", "p --author acme --offline")).contains("lacks the policy's quorum");
        assertThat(verified("p --author acme").object("anchor").list("witnesses", Json::asString))
                .containsExactly("w.example");
    }

    @Test
    void aCheckpointWithoutTheQuorumIsRefused() {
        SignedCheckpoint alone = log.checkpoint();
        log.addWitness("w.example");
        log.replay(alone);
        assertThat(user("home").fails(1, "bad_checkpoint", "sync").err()).contains("quorum");
    }

    @Test
    void aFreshReplicaOutlastsACheckpointWithoutTheQuorum() {
        log.addWitness("w.example");
        cli = user("home");
        anchored("p", "k1");
        cli.ok("sync");
        SignedCheckpoint whole = log.checkpoint();
        log.replay(new SignedCheckpoint(whole.checkpoint(), whole.signatures().subList(0, 2)));
        assertThat(warnings(verified("p --author acme"))).contains("lacks the policy's quorum");
        verdict(user("newcomer"), "p --author acme", "undecided", "replica_stale");
    }

    @Test
    void offlineMakesNoRequest() {
        anchored("p", "k1");
        sign("loose", "k1");
        undecided("replica_stale", "p --author acme --offline");
        cli.ok("sync");
        log.resetCounts();
        verified("p --author acme --offline");
        undecided("log_unreachable", "loose --author acme --offline");
        assertThat(log.requests()).isEmpty();
    }

    @Test
    void aPackWithoutItsProofIsLookedUp() throws IOException {
        Files.delete(anchored("p", "k1").resolve("_unsigned/ledger.tlog-proof"));
        assertThat(verified("p --author acme").object("anchor").natural("index"))
                .isEqualTo(1);
        log.serveApi(false);
        log.appendAnchors(300);
        verified("p --author acme");
        log.setDown(true);
        undecided("log_unreachable", "p --author acme");
    }

    @Test
    void aStaleMirrorCannotSayThatAPackWasNeverAnchored() {
        sign("p", "k1");
        log.freeze();
        log.serveApi(false);
        clock.advance(Duration.ofHours(1));
        undecided("replica_stale", "p --author acme");
    }

    @Test
    void anUnknownEntryTypeStopsOnlyItsAuthor() {
        log.append(log.author(8, "other").pin("k8"));
        anchored("p", "k1");
        anchored("q", "k8");
        log.append(acme.unknown("master_change", "k9"));
        sign("r", "k9");
        log.append(anchorOf("r"));

        undecided("upgrade_needed", "p --author acme");
        undecided("upgrade_needed", "r --any-signer");
        verified("q --author other");
    }

    @Test
    void anUnknownLeafFormatStopsTheWholeLog() {
        anchored("p", "k1");
        cli.ok("sync");
        log.appendRaw("{\"v\":2}".getBytes(UTF_8));
        undecided("upgrade_needed", "p --author acme");
        undecided("upgrade_needed", "p --author acme --offline");
    }
}
