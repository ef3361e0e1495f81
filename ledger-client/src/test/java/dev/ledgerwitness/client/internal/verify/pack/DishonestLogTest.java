package dev.ledgerwitness.client.internal.verify.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSignature;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A log that lies never gets "verified" from a replica that could know. */
class DishonestLogTest extends PackScene {
    @Test
    void aRevocationLeftOutOfTheListIsMissed() {
        anchored("p", "k1");
        verified("p --author acme");
        log.hideFromKeyEntries(log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)))
                .index());
        log.appendAnchors(2);

        assertThat(undecided("log_unreachable", "p --author acme")).contains("newest key entry before it is 2");
        assertThat(undecided("replica_stale", "p --author acme --offline"))
                .contains("key entries that the replica could not get");
        verdict(user("newcomer"), "p --author acme", "undecided", "log_unreachable");
    }

    @Test
    void aRevocationWithheldBehindAnOutageLeavesTheVerdictOpen() {
        anchored("p", "k1");
        verified("p --author acme");
        SignedCheckpoint before = log.checkpoint();
        log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)));
        log.override("/v1/key-entries", 503, "busy");
        undecided("replica_stale", "p --author acme");

        log.replay(before);
        undecided("replica_stale", "p --author acme");

        log.thaw();
        log.restore("/v1/key-entries");
        rejected("key_revoked", "p --author acme");
    }

    @Test
    void aChainThatSkipsAKnownRevocationRaisesTheAlarm() {
        Optional<LeafRef> pin = Optional.of(Leaf.parse(log.leaf(0)).ref());
        anchored("old", "k1");
        log.append(acme.revoke("k1"));
        cli.ok("sync");
        sign("thief", "k1");
        giveProof(
                "thief",
                log.proof(log.append(anchorOf("thief"), clock.instant(), pin).index()));

        assertThat(rejected("log_misbehaved", "thief --author acme")).contains("Its own signatures prove it");
        assertThat(rejected("log_misbehaved", "old --author acme --offline")).contains("--clear-alarm");
    }

    @Test
    void anAnchorThatPointsPastARevocationIsABadProof() {
        Optional<LeafRef> pin = Optional.of(Leaf.parse(log.leaf(0)).ref());
        Leaf rotation = log.append(acme.rotate("k2"));
        sign("p", "k1");
        long index = log.append(anchorOf("p"), clock.instant(), pin).index();
        log.append(TestAuthor.anchor("other", "x"), clock.instant(), Optional.of(rotation.ref()));
        giveProof("p", log.proof(index));

        assertThat(rejected("bad_proof", "p --author acme")).contains("contradicts the log's own key history");
    }

    @Test
    void anAnchorDatedBeforeTheKeyEntryItFollowsIsABadProof() {
        sign("p", "k1");
        long index =
                log.append(anchorOf("p"), TestClock.START.minusSeconds(3600)).index();
        log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)));
        giveProof("p", log.proof(index));

        assertThat(rejected("bad_proof", "p --author acme")).contains("dated before the key entry at 0");
    }

    @Test
    void anAnchorAdmittedAfterItsKeysRevocationIsRejected() {
        log.append(acme.revoke("k1"));
        sign("p", "k1");
        log.append(anchorOf("p"));
        rejected("key_revoked", "p --author acme");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 5})
    void aForkIsProvenAndTheReplicaKeepsItsState(int longerBy) throws IOException {
        anchored("p", "k1");
        log.appendAnchors(1);
        log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)));
        rejected("key_revoked", "p --author acme");
        log.rollBackTo(3);
        log.appendAnchors(1 + longerBy);

        assertThat(rejected("log_misbehaved", "p --author acme")).contains("Its own signatures prove it");
        try (Stream<Path> files = Files.walk(dir.resolve("home"))) {
            assertThat(files.filter(file -> file.getParent().endsWith("evidence")))
                    .hasSize(1);
        }
        log.setDown(true);
        cli.fails(3, "log_unreachable", "sync --clear-alarm");
        rejected("key_revoked", "p --author acme --offline");
    }

    @Test
    void aProofFromAForkThatBackdatesAThiefsPackIsCaught() {
        log.appendAnchors(2);
        sign("thief", "k1");
        try (FakeLog fork = log.fork(2)) {
            giveProof("thief", fork.proof(fork.append(anchorOf("thief")).index()));
        }
        clock.advance(Duration.ofSeconds(1));
        log.append(acme.revoke("k1"));
        cli.ok("sync");

        assertThat(warnings(verified("thief --author acme --offline"))).contains("not checked for consistency");
        rejected("log_misbehaved", "thief --author acme");
        rejected("log_misbehaved", "thief --author acme --offline");
    }

    @Test
    void aSyncThatRacesWithTheComparisonCannotCoverAFork() {
        SignedCheckpoint start = log.checkpoint();
        cli.ok("sync");
        sign("thief", "k1");
        try (FakeLog fork = log.fork(1)) {
            fork.append(anchorOf("thief"));
            giveProof("thief", fork.proof(1));
            log.appendAnchors(1);
            log.append(acme.revoke("k1"));
            log.replay(start);
            String extension =
                    "{\"hashes\":[\"" + Leaf.parse(fork.leaf(1)).hash().base64() + "\"]}";
            log.override("/v1/proofs/consistency", reply -> {
                try (FakeLog honest = log.fork(3)) {
                    cli.ok("sync --log " + honest.url());
                }
                return new FakeLog.Reply(200, extension);
            });
        }
        assertThat(undecided("replica_stale", "thief --author acme")).contains("before the pack's anchor");
    }

    @Test
    void aLogMadeAnewUnderItsOldOriginIsNeverAFreshStart() {
        TestCli user = withoutLog("pinned");
        user.ok("init --log " + log.url());
        NoteSigner newKey = NoteSigner.log(log.origin(), TestAuthor.key("new log key"));
        log.override("/v1/policy", 200, "log " + newKey.key() + "\nquorum none\n");
        for (TreeHead head : List.of(TreeHead.EMPTY, new TreeHead(1, Hash.sha256()))) {
            Checkpoint anew = new Checkpoint(log.origin(), head);
            log.override(
                    "/checkpoint", 200, new SignedCheckpoint(anew, List.of(newKey.sign(anew, clock.instant()))).text());
            assertThat(user.fails(1, "pin_mismatch", "init --force --log " + log.url())
                            .err())
                    .contains("made anew, move");
        }
    }

    @Test
    void aReplayedCheckpointNeverMovesTheReplicaBack() {
        anchored("p", "k1");
        SignedCheckpoint old = log.checkpoint();
        log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)));
        cli.ok("sync");
        log.replay(old);
        clock.advance(Duration.ofMinutes(16));

        rejected("key_revoked", "p --author acme");
        verdict(user("newcomer"), "p --author acme", "undecided", "replica_stale");
    }

    @Test
    void aCheckpointThatEndsBeforeTheAnchorLeavesItUndecided() {
        log.freeze();
        SignedCheckpoint before = log.checkpoint();
        log.thaw();
        anchored("p", "k1");
        log.replay(before);
        assertThat(undecided("replica_stale", "p --author acme")).contains("before the pack's anchor");
    }

    @Test
    void anotherEntrysProofIsRefusedFromAFileASearchOrAReceipt() throws IOException {
        anchored("good", "k1");
        sign("p", "k1");
        giveProof("p", log.proof(1));
        assertThat(rejected("bad_proof", "p --author acme")).contains("not this pack's anchor");

        Files.delete(dir.resolve("p/_unsigned/ledger.tlog-proof"));
        log.override(
                "/v1/anchors", 200, "{\"entries\":[{\"index\":1,\"leaf\":\"" + Encodings.base64(log.leaf(1)) + "\"}]}");
        assertThat(undecided("log_unreachable", "p --author acme --allow-unanchored"))
                .contains("does not prove that");

        log.override("/v1/anchors", 201, log.proof(1).text());
        cli.fails(1, "bad_proof", "anchor p");
        assertThat(dir.resolve("p/_unsigned/ledger.tlog-proof")).doesNotExist();
    }

    @Test
    void eachPartOfAProofMatters() {
        log.appendAnchors(2);
        anchored("p", "k1");
        log.appendAnchors(2);
        ProofFile good = log.proof(3);
        SignedCheckpoint note = good.checkpoint();
        List<NoteSignature> others = log.checkpoint(5, clock.instant()).signatures();
        Map<String, ProofFile> wrong = Map.of(
                "does not lead from entry 2", new ProofFile(good.leaf(), 2, good.proof(), note),
                "does not lead from entry 3 to the signed root of size 6",
                        new ProofFile(good.leaf(), 3, log.proof(1).proof(), note),
                "signed root of size 4",
                        new ProofFile(good.leaf(), 3, good.proof(), log.checkpoint(4, clock.instant())),
                "does not verify",
                        new ProofFile(good.leaf(), 3, good.proof(), new SignedCheckpoint(note.checkpoint(), others)),
                "no signature by the key",
                        new ProofFile(
                                good.leaf(),
                                3,
                                good.proof(),
                                new SignedCheckpoint(
                                        note.checkpoint(), note.signatures().subList(1, 2))));
        wrong.forEach((cause, proof) -> {
            giveProof("p", proof);
            assertThat(rejected("bad_proof", "p --author acme --allow-unanchored"))
                    .contains(cause);
        });
        write("p/_unsigned/ledger.tlog-proof", "");
        assertThat(rejected("bad_proof", "p --author acme")).contains("not a proof file");
        giveProof("p", good);
        verified("p --author acme");
    }

    @Test
    void theSameContentUnderAnotherSignatureHasNoAnchor() {
        anchored("p", "k1");
        String proof = read("p/_unsigned/ledger.tlog-proof");
        cli.ok("resign p --signer-id k1 --key " + keyFile("stranger"));
        rejected("not_anchored", "p --any-signer");
        write("p/_unsigned/ledger.tlog-proof", proof);
        rejected("bad_proof", "p --any-signer");
    }

    @Test
    void aRotationThatTheMasterKeyDidNotSignIsRefused() {
        log.append(SignedStatement.sign(acme.rotate("evil").statement(), TestAuthor.key("the log")));
        sign("p", "evil");
        log.append(anchorOf("p"));
        assertThat(rejected("log_misbehaved", "p --author acme")).contains("not signed by the master key");
    }

    @Test
    void garbageOnTheWireRaisesNoLastingAlarm() {
        anchored("p", "k1");
        cli.ok("sync");
        log.appendAnchors(3);
        log.override("/v1/proofs/consistency", 200, "{\"hashes\":[]}");
        assertThat(undecided("log_unreachable", "p --author acme")).contains("What it sent");
        cli.fails(1, "log_misbehaved", "sync");
        log.restore("/v1/proofs/consistency");
        verified("p --author acme");
    }

    @Test
    void aChangedOriginIsAnErrorAndNeverAFreshStart() {
        anchored("p", "k1");
        TestCli user = withoutLog("pinned");
        user.ok("init --log " + log.url());
        try (FakeLog other = new FakeLog("example.test/other", clock)) {
            user.fails(1, "wrong_origin", "init --log " + other.url());
            log.replay(other.checkpoint());
            user.fails(1, "wrong_origin", "sync");
            verdict(user, "p --author acme", "undecided", "policy_mismatch");
        }
    }

    @Test
    void changedKeysAreNotTakenOnTheLogsWord() {
        TestCli user = withoutLog("pinned");
        user.ok("init --log " + log.url());
        String pinned = read("pinned/policy");
        NoteKey other =
                NoteSigner.log(log.origin(), TestAuthor.key("new log key")).key();
        log.override("/v1/policy", 200, "log " + other + "\nquorum none\n");
        user.fails(1, "pin_mismatch", "init --log " + log.url());
        assertThat(read("pinned/policy")).isEqualTo(pinned);
    }
}
