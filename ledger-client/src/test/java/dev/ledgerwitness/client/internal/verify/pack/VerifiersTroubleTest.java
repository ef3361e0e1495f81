package dev.ledgerwitness.client.internal.verify.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Statement;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a verifier could not find out, or got wrong itself, is never told as the pack's fault. */
class VerifiersTroubleTest extends PackScene {
    private void anchorWithoutProof(String name, String key, String... options) throws IOException {
        Files.delete(anchored(name, key, options).resolve("_unsigned/ledger.tlog-proof"));
    }

    @Test
    void aPackWithoutItsProofIsUndecidedUntilTheLogIsAsked() throws IOException {
        cli.ok("sync");
        log.append(log.author(8, "late").pin("k8"));
        anchorWithoutProof("p", "k1");
        anchorWithoutProof("q", "k8");
        assertThat(undecided("log_unreachable", "p --author acme --offline")).contains("verify it online");
        log.setDown(true);
        undecided("log_unreachable", "p --author acme");
        undecided("log_unreachable", "q --author late");
        undecided("log_unreachable", "q --author late --allow-unanchored");
        rejected("untrusted_signer", "p --author late");
        log.setDown(false);
        verified("q --author late");
    }

    @Test
    void anAnchorThatWasNotLookedForMayPredateTheRevocation() throws IOException {
        anchorWithoutProof("p", "k1");
        sign("thief", "k1");
        log.append(acme.revoke("k1"));
        verified("p --author acme --allow-unanchored");
        rejected("key_revoked", "thief --author acme --allow-unanchored");
        log.setDown(true);
        assertThat(undecided("log_unreachable", "p --author acme --allow-unanchored"))
                .contains("was revoked", "may have been good when the pack was logged");
    }

    @Test
    void anAnchorThatWasNotLookedForMayReachTheTier() throws IOException {
        anchorWithoutProof("p", "k1");
        cli.ok("sync");
        undecided("log_unreachable", "p --author acme --allow-unanchored --require-tier T2 --offline");
        rejected("tier_too_low", "p --any-signer --allow-unanchored --require-tier T2 --offline");
    }

    @Test
    void aReplicaThatEndsBeforeTheAnchorMayLackTheKeysReturn() {
        log.append(acme.revoke("k1", Reason.RETIRED, Optional.empty()));
        cli.ok("sync");
        KeyClaim again = KeyClaim.sign(
                TestAuthor.key("k1"),
                "again",
                Optional.empty(),
                acme.id(),
                acme.master().publicKey());
        log.append(acme.sign(
                new Statement.Rotation(log.origin(), acme.id(), 1, 0, 1, again, Optional.empty(), Optional.empty())));
        anchored("p", "k1");
        undecided("replica_stale", "p --author acme --offline");
        verified("p --author acme");
    }

    @Test
    void aSlowClockIsNamed() {
        anchored("p", "k1");
        cli.ok("sync");
        clock.advance(Duration.ofMinutes(8));
        cli.clock(Clock.offset(clock, Duration.ofMinutes(-10)));
        assertThat(undecided("replica_stale", "p --author acme")).contains("10m ahead", "set this clock");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--registry", "--lock"})
    void aBadFileOfTheVerifiersOwnIsBadInput(String option) {
        anchored("p", "k1");
        write("mine.json", "{\"version\": 1,}");
        assertThat(notJudged("malformed", "p " + option + " mine.json")).contains("mine.json", "comma");
        assertThat(cli.run("verify p " + option + " mine.json").out()).startsWith("UNDECIDED");
    }

    @Test
    void soIsABadPolicyOrKeyFile() {
        anchored("p", "k1");
        write("keys/k1.pub", "no key");
        notJudged("malformed", "p --keys keys");
        write("policy", "no policy");
        notJudged("malformed", "p --author acme");
    }

    @Test
    void gitThatGivesNoAnswerLeavesTheTierOpen() {
        sign("p", "k1");
        write("repo/k1.pub", TestAuthor.key("k1").publicKey().bytes());
        write("repo/.git", "not what git writes");
        cli = withoutLog("plain");
        assertThat(notJudged("unreadable", "p --keys repo --require-tier T1")).contains("cannot be traced");
        rejected("tier_too_low", "p --keys repo --require-tier T2");
    }

    @ParameterizedTest
    @ValueSource(ints = {401, 403})
    void aLogThatRefusesToBeReadSaysNothingOfThePack(int status) throws IOException {
        anchored("p", "k1");
        anchorWithoutProof("q", "k1");
        String refusal = "{\"code\": \"unauthorized\"}";

        for (String path : List.of("/checkpoint", "/v1/key-entries")) {
            log.override(path, status, refusal);
            TestCli stranger = user("stranger" + path.length());
            verdict(stranger, "p --author acme", "undecided", "replica_stale");
            verdict(stranger, "q --author acme", "undecided", "log_unreachable");
            log.restore(path);
        }
        log.override("/v1/anchors", status, refusal);
        undecided("log_unreachable", "q --author acme");
    }
}
