package dev.ledgerwitness.client.internal.cli.verify;

import static dev.ledgerwitness.client.internal.verify.token.TestTokens.AUDIENCE;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.claims;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.days;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.header;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.issuer;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.key;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.sign;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.token;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.write;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TokenAgainstLogTest {
    private static final String VERIFY = "verify-token --audience " + AUDIENCE;
    private static final String ACME = VERIFY + " --author acme";
    private static final Optional<Duration> GRACE = Optional.of(Duration.ofDays(90));

    @TempDir
    Path dir;

    private final TestClock clock = new TestClock();
    private final FakeLog log = new FakeLog(clock);
    private final TestAuthor acme = log.author(7, "acme");
    private TestCli cli;

    @BeforeEach
    void pin() {
        cli = new TestCli(dir)
                .with(VerifyTokenCommand.class)
                .clock(clock)
                .env("LEDGER_POLICY", log.writePolicy(dir.resolve("policy")));
        log.append(acme.pin("old"));
    }

    @AfterEach
    void stop() {
        log.close();
    }

    private String withFile(JsonObject... keys) {
        write(dir.resolve("acme.json"), issuer(keys));
        return VERIFY + " --registry acme.json";
    }

    @Test
    void bothKeysPassDuringTheGraceAndOnlyTheNewOneAfter() {
        log.append(acme.rotate("new", Optional.empty(), GRACE));
        clock.set(days(30));
        assertThat(cli.ok(ACME, token("old")).out()).contains("deprecated, and its grace ends at " + days(90));
        assertThat(cli.ok(ACME, token("new")).out()).doesNotContain("warn");
        cli.fails(1, "grace_expired", ACME, token("old"), "--at", days(120));
        clock.set(days(120));
        cli.fails(1, "grace_expired", ACME, token("old"));
        cli.ok(ACME, token("new"));
    }

    @Test
    void aRevokedKeyFailsAtAnyTime() {
        cli.ok(ACME, token("old"));
        log.append(acme.revoke("old"));
        cli.fails(1, "key_revoked", ACME, token("old"));
        cli.fails(1, "key_revoked", ACME, token("old"), "--at", days(-30));
    }

    @Test
    void severalKeysMayBeActive() {
        log.append(acme.rotate("new"));
        clock.set(days(120));
        cli.ok(ACME, token("old"));
        cli.ok(ACME, token("new"));
        cli.fails(1, "bad_signature", ACME, sign(header("new"), claims(), "old"));
    }

    @Test
    void aRollbackRestoresTheOldKey() {
        log.append(acme.rotate("new", Optional.empty(), GRACE));
        log.append(acme.revoke("new"));
        log.append(acme.reactivate("old"));
        clock.set(days(120));
        cli.fails(1, "key_revoked", ACME, token("new"));
        cli.ok(ACME, token("old"));
    }

    @Test
    void theVerifierSaysWhomItExpects() {
        assertThat(cli.fails(3, "add --author acme", VERIFY, token("old"), "--json")
                        .json()
                        .has("claims"))
                .isFalse();
        cli.ok(VERIFY, token("old"), "--any-signer");
        JsonObject json = cli.ok(
                        VERIFY + " --json --author 7 --master",
                        acme.master().publicKey().fingerprint(),
                        token("old"))
                .json();
        assertThat(json.object("signer").string("author")).isEqualTo("7");
        cli.fails(1, "untrusted_signer", VERIFY + " --author 8", token("old"));
        cli.fails(1, "untrusted_signer", ACME + " --master", TestAuthor.fingerprint("old"), token("old"));
        cli.fails(1, "unregistered_key", ACME, token("other"));
        cli.fails(1, "unknown_author", ACME, sign(header("old").put("iss", "7"), claims(), "old"));
    }

    @Test
    void aStaleReplicaDecidesOnlyWhatItKnowsToReject() {
        log.append(acme.rotate("new"));
        log.append(acme.revoke("old"));
        cli.ok(ACME, token("new"));
        log.setDown(true);
        assertThat(cli.ok(ACME, token("new")).out()).contains("could not be refreshed");
        clock.advance(Duration.ofMinutes(16));
        cli.fails(3, "replica_stale", ACME + " --offline", token("new"), "--at", days(0));
        cli.fails(3, "replica_stale", ACME + " --offline", token("newer"));
        cli.fails(1, "key_revoked", ACME + " --offline", token("old"));
    }

    @Test
    void anEntryFromALaterReleaseLeavesTheAuthorUndecided() {
        log.append(acme.unknown("master_change", "new"));
        cli.fails(3, "upgrade_needed", ACME, token("old"));
        cli.fails(3, "upgrade_needed", ACME, token("new"));
        cli.fails(1, "bad_signature", ACME, sign(header("old"), claims(), "thief"));
    }

    @Test
    void aRejectionByTheFileOrTheLogRejects() {
        cli.ok(withFile(key("old")), token("old"));
        cli.fails(1, "key_revoked", withFile(key("old", "revoked", -1)), token("old"));
        log.append(acme.revoke("old"));
        cli.fails(1, "key_revoked", withFile(key("old")), token("old"));
        cli.fails(1, "key_revoked", withFile(key("old").put("kid", "alias")), sign(header("alias"), claims(), "old"));
    }

    @Test
    void theKeyMayBeKnownToEitherIfTheyAreTied() {
        log.append(acme.rotate("logged"));
        cli.ok(withFile(key("old"), key("listed")), token("logged"));
        cli.ok(withFile(key("old"), key("listed")), token("listed"));
        cli.fails(1, "unregistered_key", withFile(key("listed")), token("logged"));
        cli.fails(1, "pin_mismatch", withFile(key("old", "revoked", -1)), token("logged"));
        cli.fails(
                1,
                "pin_mismatch",
                withFile(key("logged"), key("listed").put("kid", "old")),
                sign(header("old"), claims(), "listed"));
        log.append(acme.close());
        cli.fails(1, "issuer_revoked", withFile(key("old"), key("listed")), token("listed"));
    }

    @Test
    void aStrangerWithTheIssuersNameHasNoSay() {
        cli.ok(withFile(key("genuine").put("kid", "old")), sign(header("old"), claims(), "genuine"));
        log.append(acme.close());
        cli.ok(withFile(key("genuine")), token("genuine"));
        log.append(acme.unknown("master_change", "genuine-too"));
        cli.ok(withFile(key("genuine")), token("genuine"));
    }

    @Test
    void aLogThatWasNotReachedMayHaveANewKeyOrAReactivation() {
        log.append(acme.deprecate("old", Duration.ofSeconds(1)));
        clock.advance(Duration.ofSeconds(2));
        cli.fails(1, "grace_expired", ACME, token("old"));
        log.append(acme.reactivate("old"));
        log.append(acme.rotate("new"));
        log.setDown(true);
        cli.fails(3, "may lack a reactivation", ACME, token("old"));
        cli.fails(3, "without reaching the log", ACME, token("new"));
    }

    @Test
    void aTokenOverALimitIsNotJudged() {
        String deep = claims().toString().replaceFirst("}$", ",\"a\":" + "[".repeat(70) + "]".repeat(70) + "}");
        assertThat(cli.fails(2, "too_large", ACME, sign(header("old"), deep, "old"))
                        .out())
                .contains("UNDECIDED");
    }

    @Test
    void anotherAuthorsKeyCannotSpeakForTheIssuer() {
        log.append(log.author(8, "other").pin("theirs"));
        cli.fails(1, "wrong_author", withFile(key("theirs")), token("theirs"));
    }

    @Test
    void aBurntMasterKeyDoesNotStandForALaterIssuer() {
        String underMaster = VERIFY + " --master " + acme.master().publicKey().fingerprint();
        String token = sign(header("theirs").put("iss", "thief"), claims(), "theirs");
        log.append(acme.sibling(8, "thief").pin("theirs"));
        cli.ok(underMaster, token);

        log.append(acme.close(Reason.COMPROMISED, Optional.of(TestClock.START)));
        cli.fails(1, "stolen", underMaster, token);
    }

    @Test
    void aKeyThatTheFileListsAndCannotUseStillTiesTheIssuerToItsAuthor() {
        log.append(acme.close());

        for (String status : List.of("revoked", "deprecated")) {
            cli.fails(1, "issuer_revoked", withFile(key("old").put("status", status), key("listed")), token("listed"));
        }
        cli.ok(withFile(key("old").put("status", "revoked").put("public_key", "gone"), key("listed")), token("listed"));
    }

    @Test
    void aStaleReplicaMayLackASuccessionOnlyOfAnAuthorWithRecoveryKeys() {
        String underHeir = VERIFY + " --offline --master " + TestAuthor.fingerprint("heir");
        cli.ok(ACME, token("old"));
        clock.advance(Duration.ofMinutes(16));
        cli.fails(1, "untrusted_signer", underHeir, token("old"));

        RecoveryKeys keys = new RecoveryKeys(List.of(TestAuthor.fingerprint("ann")), 1);
        log.append(acme.sign(new Statement.Recovery(log.origin(), acme.id(), 1, keys)));
        cli.ok(ACME, token("old"));
        cli.fails(1, "untrusted_signer", underHeir, token("old"));
        clock.advance(Duration.ofMinutes(16));
        cli.fails(3, "replica_stale", underHeir, token("old"));
    }
}
