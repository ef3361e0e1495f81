package dev.ledgerwitness.client.internal.verify.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.LedgerClient;
import dev.ledgerwitness.client.Verification;
import dev.ledgerwitness.client.VerifyOptions;
import dev.ledgerwitness.client.internal.verify.token.TestTokens;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Verifying while a log replaces its keys, and after. */
class LogKeyChangeTest extends PackScene {
    private void replaceKeys() {
        log.replaceKey();
        log.finishReplacingKeys();
        clock.advance(Duration.ofSeconds(1));
    }

    /** A pack whose proof is from a fork with the log's first keys. */
    private void forge(String name) {
        sign(name, "k1");
        try (FakeLog fork = log.fork(1)) {
            giveProof(name, fork.proof(fork.append(anchorOf(name)).index()));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aForkByARetiredKeyFailsOnlyItsOwnPack(boolean withQuorum) {
        anchored("good", "k1");
        replaceKeys();
        cli = user("home");
        if (!withQuorum) {
            write("policy", read("policy").replaceFirst("quorum .*", "quorum none"));
        }
        forge("forged");
        assertThat(rejected("bad_proof", "forged --author acme")).contains("may have retired");
        rejected("bad_proof", "forged --author acme --offline");
        log.appendAnchors(3);
        rejected("bad_proof", "forged --author acme");
        verified("good --author acme");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aForkByTheKeyInUseStillRaisesTheAlarm(int signatures) {
        replaceKeys();
        cli = user("home");
        sign("forged", "k1");
        ProofFile fork = log.proof(log.append(anchorOf("forged")).index());
        SignedCheckpoint note = new SignedCheckpoint(
                fork.checkpoint().checkpoint(), fork.checkpoint().signatures().subList(0, signatures));
        giveProof("forged", new ProofFile(fork.leaf(), fork.index(), fork.proof(), note));
        log.rollBackTo(1);
        anchored("good", "k1");
        rejected("log_misbehaved", "forged --author acme");
        rejected("log_misbehaved", "good --author acme");
    }

    @Test
    void theOverlapIsWarnedOfUntilThePolicyIsNew() {
        anchored("p", "k1");
        assertThat(warnings(verified("p --author acme"))).isEmpty();
        log.replaceKey();
        clock.advance(Duration.ofSeconds(1));
        assertThat(warnings(verified("p --author acme"))).contains("may be replacing its keys", "ledger init --policy");
        assertThat(cli.ok("sync").err()).contains("may be replacing its keys");
        assertThat(cli.ok("verify-token --author acme --audience " + TestTokens.AUDIENCE, TestTokens.token("k1"))
                        .out())
                .contains("may be replacing its keys");
        cli = user("home");
        assertThat(warnings(verified("p --author acme"))).isEmpty();
    }

    @Test
    void anOutdatedPolicyLeavesOldAndNewPacksUndecided() {
        anchored("old", "k1");
        cli.ok("sync");
        replaceKeys();
        sign("new", "k1");
        giveProof("new", log.proof(log.append(anchorOf("new")).index()));
        for (String arguments : List.of("old", "new", "new --offline")) {
            assertThat(undecided("policy_mismatch", arguments + " --author acme"))
                    .contains("ledger init --policy");
        }
        cli.fails(
                3,
                "policy_mismatch",
                "verify-token --author acme --audience " + TestTokens.AUDIENCE,
                TestTokens.token("k1"));
        cli = user("home");
        verified("old --author acme");
        verified("new --author acme");
    }

    @Test
    void aProofByAKeyThatTheLogDoesNotUseIsRejected() {
        sign("p", "k1");
        try (FakeLog impostor = log.fork(1)) {
            impostor.replaceKey();
            impostor.finishReplacingKeys();
            giveProof("p", impostor.proof(impostor.append(anchorOf("p")).index()));
        }
        assertThat(rejected("bad_proof", "p --author acme")).contains("no signature by the key");
    }

    @Test
    void aLongLivedClientDoesNotPutOffAProofThatCouldRaiseNoAlarm() {
        replaceKeys();
        forge("forged");
        log.appendAnchors(3);
        Policy noQuorum = Policy.parse(log.policy().text().replaceFirst("quorum .*", "quorum none"));

        try (LedgerClient client = LedgerClient.builder(noQuorum, dir.resolve("replicas"))
                .clock(clock)
                .build()) {
            client.sync();
            Verification result =
                    client.verify(dir.resolve("forged"), VerifyOptions.create().author("acme"));
            assertThat(result.code()).as(result.message()).contains(Code.BAD_PROOF);
        }
    }
}
