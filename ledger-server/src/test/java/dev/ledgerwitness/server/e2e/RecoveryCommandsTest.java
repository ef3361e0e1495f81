package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.LedgerClient;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoverySignature;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Recovery and withdrawal through the real commands and a real server, with everyone in a home of their own. */
class RecoveryCommandsTest {
    private static final String STOLEN = " --author acme --master-key owner/keys/master.key";
    private static final String CUSTODIANS =
            " --recovery-key ann/keys/ann.pub --recovery-key bob/keys/bob.pub --recovery-key cy/keys/cy.pub";
    private static final String PIN = "registry pin --author 50001 --name acme --key ci --master master";
    private static final String SUCCEED =
            "registry succeed --author acme --new-master master-2 --reason retired --with ann/keys/ann.key --with bob/keys/bob.key";

    @TempDir
    Path folder;

    private final TestClock clock = new TestClock();
    private TestServer server;
    private TestCli owner;
    private TestCli thief;
    private TestCli verifier;

    @BeforeEach
    void start() {
        server = TestServer.start(folder.resolve("data"), clock, "registration=open");
        owner = online("owner");
        thief = online("thief");
        verifier = online("verifier");
        List.of("ci", "master", "master-2").forEach(id -> owner.ok("key generate --id", id));
        List.of("ann", "bob", "cy").forEach(name -> offline(name).ok("key generate --id", name));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    /** Someone who has no log configured, and so cannot reach one. */
    private TestCli offline(String name) {
        return new TestCli(folder).clock(clock).env("LEDGER_HOME", folder.resolve(name));
    }

    private TestCli online(String name) {
        TestCli user = offline(name);
        user.ok("init --log", server.url());
        return user;
    }

    private void pass(Duration time) {
        server.close();
        clock.advance(time);
        server.restart();
    }

    private String signing(String pack, String key) throws IOException {
        Files.writeString(Files.createDirectories(folder.resolve(pack)).resolve("app"), pack);
        clock.advance(Duration.ofSeconds(1));
        return "sign " + pack + " --id " + pack + " --key " + key;
    }

    private String fingerprint(TestCli holder, String id) {
        return holder.ok("key show --json", id).json().string("fingerprint");
    }

    private static List<String> invalidated(TestCli.Result change) {
        return change.json().list("invalidated", pack -> pack.asObject().string("pack_id"));
    }

    /** Returns the time of the theft. */
    private Instant steal() throws IOException {
        clock.advance(Duration.ofSeconds(1));
        Instant theft = clock.instant();
        thief.ok("key generate --id intruder");
        thief.ok("registry rotate --new-key intruder --effective-from-version 18446744073709551615" + STOLEN);
        thief.ok(signing("forged", "intruder") + " --anchor");
        return theft;
    }

    @Test
    void twoCustodiansReplaceAStolenMasterKeyAndVerifiersChangeNothing() throws IOException {
        assertThat(owner.ok(PIN + CUSTODIANS).err())
                .contains("signed in advance is then void", "verifiers must upgrade");
        owner.ok("registry export --output pinned.json");
        String underOldKey = " --master " + fingerprint(owner, "master");
        owner.ok(signing("before", "ci") + " --anchor");
        Instant theft = steal();
        owner.ok(signing("meanwhile", "ci") + " --anchor");
        verifier.ok("verify forged" + underOldKey);
        thief.fails(1, "recovery keys in effect", "registry close --reason retired" + STOLEN);

        String succeed = "registry succeed --author acme --new-master master-2 --reason compromised --after " + theft;
        assertThat(invalidated(owner.ok(succeed + " --dry-run --json"))).containsExactly("forged");
        owner.ok(succeed + " --statement-out for-ann.json");
        Files.copy(folder.resolve("for-ann.json"), folder.resolve("for-cy.json"));
        owner.fails(1, "too_few_signatures", "registry submit for-ann.json");
        assertThat(offline("ann").ok("registry approve for-ann.json --with ann").out())
                .contains("The new master key is " + fingerprint(owner, "master-2"), "is disowned");
        offline("cy").ok("registry approve for-cy.json --with cy");
        owner.fails(1, "too_few_signatures", "registry submit for-ann.json");
        thief.ok("registry deprecate --epoch 1" + STOLEN);
        assertThat(invalidated(owner.ok("registry submit for-ann.json for-cy.json --json")))
                .containsExactly("forged");

        verifier.ok("sync");
        verifier.fails(1, "key_revoked", "verify forged" + underOldKey);
        for (String pinned : List.of(underOldKey, " --registry pinned.json")) {
            assertThat(verifier.ok("verify before meanwhile" + pinned).text())
                    .contains("the present one is " + fingerprint(owner, "master-2"));
        }
        thief.fails(1, "a succession has replaced", "registry reactivate --epoch 0" + STOLEN);
        owner.ok("key generate --id ci-2");
        owner.ok("registry rotate --author acme --new-key ci-2 --master-key master-2 --effective-from-version 2");
        owner.ok(signing("after", "ci-2") + " --author 50001 --version 2 --anchor");
        verifier.ok("verify after" + underOldKey);
        owner.ok("registry export --output exported.json");
        offline("elsewhere").ok("verify after --registry exported.json");
        offline("elsewhere").fails(1, "key_revoked", "verify forged --registry exported.json");
        assertThat(verifier.ok("registry show").out())
                .contains("former master key " + fingerprint(owner, "master"), "recovery keys, 2 of 3", "disowned")
                .doesNotContain("due:");
        assertThat(verifier.ok("monitor --once --watch", fingerprint(owner, "master"))
                        .out())
                .contains("replaced its master key as compromised", "anchored the pack \"after\"");
    }

    @Test
    void aCommandThatIsRunAgainLogsNothingTwice() {
        String succeed =
                "registry succeed --author acme --new-master master-2 --reason superseded --after now --no-recovery"
                        + " --with ann/keys/ann.key --with bob/keys/bob.key";
        String withdraw = "withdraw " + "ab".repeat(32) + " --author acme --master-key master-2 --reason retired";
        for (String command : List.of(PIN + CUSTODIANS, succeed, withdraw)) {
            owner.ok(command);
            clock.advance(Duration.ofSeconds(1));
            assertThat(owner.ok(command).out()).contains("The log already has").doesNotContain("Logged ");
        }

        assertThat(server.size()).isEqualTo(4);
        owner.ok("registry close --author acme --master-key master-2 --reason retired");
    }

    @Test
    void aLateRecoveryNeedsItsScopeEvenWhereRegistrationIsOpenAndThenWaitsAWeek() {
        owner.ok(PIN);
        pass(Duration.ofHours(1));
        String recovery = "registry recovery" + STOLEN + CUSTODIANS;
        String succeed =
                "registry succeed --author acme --new-master master-2 --reason retired --with ann/keys/ann.key --with cy/keys/cy.key";

        thief.fails(1, "scope recovery, and none was sent", recovery);
        thief.env("LEDGER_TOKEN", new ServerCli(folder).token("ci")).fails(1, "has only pin,anchor,read", recovery);
        owner.env("LEDGER_TOKEN", server.token());
        assertThat(owner.ok(recovery).out()).contains("waiting until", "due: recovery keys take effect on");
        pass(Duration.ofDays(6));
        assertThat(owner.ok(recovery).out()).as("the wait does not start again").contains("The log already has");
        owner.fails(1, "no_recovery_keys", succeed);
        pass(Duration.ofDays(1));
        owner.ok(succeed);
    }

    @Test
    void aWithdrawalRejectsOnlyThePacksThatItLists() throws IOException {
        owner.ok(PIN);
        owner.ok(signing("bad", "ci") + " --anchor");
        owner.ok(signing("good", "ci") + " --anchor");
        owner.ok(signing("unsent", "ci"));
        Files.writeString(folder.resolve("stray"), "unsigned");

        owner.fails(2, "is not signed", "withdraw stray --author acme --reason retired --dry-run");
        assertThat(invalidated(owner.ok("withdraw bad --author acme --reason superseded --dry-run --json")))
                .containsExactly("bad");
        verifier.ok("verify bad --author acme");
        assertThat(owner.ok("withdraw bad unsent --author acme --master-key master --reason superseded")
                        .err())
                .containsOnlyOnce("has anchored the manifest");

        verifier.ok("sync");
        verifier.fails(1, "withdrew this pack as superseded", "verify bad --author acme");
        verifier.fails(1, "pack_withdrawn", "verify unsent --author acme --allow-unanchored");
        verifier.ok("verify good --author acme");
        assertThat(verifier.ok("search acme").out()).containsOnlyOnce("pack_withdrawn");
        server.post("/v1/anchors", Files.readAllBytes(folder.resolve("unsent/pack_manifest.json")))
                .expect(403);
        assertThat(
                        invalidated(
                                owner.ok(
                                        "registry revoke --author acme --epoch 0 --reason compromised --after 2020-01-01 --dry-run --json")))
                .as("a withdrawn pack is not one to sign again")
                .containsExactly("good");
    }

    @Test
    void aBlockStopsNeitherAWithdrawalNorASuccessionFromJava() throws IOException {
        owner.ok(PIN + CUSTODIANS);
        new ServerCli(folder).ok("block add 50001 --data data");
        owner.fails(1, "author_blocked", signing("pack", "ci") + " --anchor");
        owner.ok("withdraw " + "ab".repeat(32) + " --reason retired" + STOLEN);
        SigningKey heir = KeyFiles.readPrivate(folder.resolve("owner/keys/master-2.key"));
        Statement.Succession succession = new Statement.Succession(
                server.origin(),
                new AuthorId(50001),
                1,
                heir.publicKey(),
                Reason.COMPROMISED,
                Optional.empty(),
                Optional.empty());
        SignedStatement signed = SignedStatement.sign(succession, heir)
                .with(RecoverySignature.sign(succession, KeyFiles.readPrivate(folder.resolve("ann/keys/ann.key"))))
                .with(RecoverySignature.sign(succession, KeyFiles.readPrivate(folder.resolve("bob/keys/bob.key"))));

        try (LedgerClient client = LedgerClient.builder(server.policy(), folder.resolve("replicas"))
                .clock(clock)
                .offline()
                .build()) {
            assertThat(client.submit(signed).entry()).isEqualTo(signed);
        }
    }

    @Test
    void mistakesAreNamedBeforeAnythingIsSent() throws IOException {
        owner.fails(2, "given twice", PIN + " --recovery-key ci --recovery-key " + fingerprint(owner, "ci"));
        owner.fails(2, "from 1 to 3", PIN + CUSTODIANS + " --threshold 4");
        owner.fails(2, "its own recovery keys", PIN + " --recovery-key master");
        owner.fails(2, "one statement", PIN + CUSTODIANS + " --statement-out pin.json");
        assertThat(owner.ok(PIN + CUSTODIANS + " --dry-run").out()).contains("Would log the recovery keys");
        assertThat(server.size()).isZero();
        owner.ok(PIN + CUSTODIANS);

        String succeed = "registry succeed --author 50001 --new-master master-2 --reason ";
        assertThat(owner.ok(succeed + "compromised --after 2020-01-01 --dry-run")
                        .err())
                .contains("first key is disowned too");
        owner.fails(2, "needs the recovery keys", succeed + "retired");
        owner.fails(1, "is not a recovery key", succeed + "retired --with ci --with ann/keys/ann.key");
        owner.fails(2, "needs --generation", succeed + "retired --statement-out a.json --origin " + server.origin());
        owner.ok(succeed + "retired --statement-out a.json --generation 1 --origin " + server.origin());
        owner.ok(succeed + "superseded --statement-out b.json");
        owner.fails(2, "another statement", "registry submit a.json b.json");
        Files.writeString(
                folder.resolve("a.json"),
                Files.readString(folder.resolve("a.json")).replace("retired", "compromised"));
        offline("ann").fails(1, "was changed after it was signed", "registry approve a.json --with ann");
        assertThat(server.size()).isEqualTo(2);
    }

    @Test
    void whoeverSignsASuccessionIsToldIfItMayDisownTheFirstKey() {
        owner.ok(PIN + CUSTODIANS);
        clock.advance(Duration.ofSeconds(1));
        String succeed = "registry succeed --author 50001 --new-master master-2 --reason compromised --statement-out ";
        String perhaps = "if author 50001 was pinned at or after 2020-01-01";

        assertThat(owner.ok(succeed + "early.json --after 2020-01-01").err())
                .contains("--after is not later than the pin");
        assertThat(owner.ok(succeed + "late.json --after now").err()).doesNotContain("first key");
        assertThat(owner.ok(succeed + "blind.json --after 2020-01-01 --generation 1 --origin", server.origin())
                        .err())
                .contains(perhaps);
        assertThat(offline("ann").ok("registry approve early.json --dry-run").err())
                .contains(perhaps);
        assertThat(offline("ann")
                        .ok("registry approve early.json --with ann --json")
                        .json()
                        .list("warnings", Json::asString))
                .singleElement()
                .asString()
                .contains(perhaps);
        owner.ok(succeed + "none.json");
        assertThat(offline("ann").ok("registry approve none.json --dry-run").err())
                .isEmpty();
    }

    @Test
    void whatAFormerMasterKeyLoggedKeepsItsReceiptAndTheRestIsRefusedWithTheCause() {
        owner.ok(PIN + CUSTODIANS);
        owner.ok("registry deprecate --epoch 0 --statement-out sent.json" + STOLEN);
        owner.ok("registry revoke --epoch 0 --reason retired --statement-out unsent.json" + STOLEN);
        owner.ok("registry submit sent.json");
        owner.ok(SUCCEED);

        assertThat(owner.ok("registry submit sent.json").out()).contains("The log already has");
        owner.fails(1, "which a succession has replaced", "registry submit unsent.json");
        assertThat(server.size()).isEqualTo(4);
    }

    @Test
    void anOwnerWhoseAuthorWasTakenOverIsToldHowToBurnTheKey() {
        owner.ok(PIN + CUSTODIANS);
        String close = "registry close --author 50001 --master-key master --reason compromised --after now";
        owner.ok(close + " --statement-out closure.json --origin " + server.origin());
        owner.ok(SUCCEED);

        owner.fails(1, "pin another author under this master key", close);
        owner.fails(1, "pin another author under this master key", "registry submit closure.json");
    }

    @Test
    void aReplicaThatMayLackASuccessionRejectsNoMasterKey() throws IOException {
        owner.ok(PIN + CUSTODIANS);
        owner.ok(signing("pack", "ci") + " --anchor");
        verifier.ok("sync");
        owner.ok(SUCCEED);
        owner.ok("registry export --output new.json");
        List<String> pins = List.of(" --master " + fingerprint(owner, "master-2"), " --registry new.json");
        clock.advance(Duration.ofMinutes(16));

        pins.forEach(pin -> verifier.fails(3, "replica_stale", "verify pack --offline" + pin));
        pass(Duration.ofSeconds(1));
        pins.forEach(pin -> verifier.ok("verify pack" + pin));
        verifier.fails(1, "untrusted_signer", "verify pack --master " + fingerprint(owner, "ci"));
    }

    @Test
    void butItStillRejectsAKeyThatItKnowsToBeRevoked() throws IOException {
        owner.ok(PIN + CUSTODIANS);
        owner.ok(signing("pack", "ci") + " --anchor");
        owner.ok("registry revoke --epoch 0 --reason compromised --after 2020-01-01" + STOLEN);
        verifier.ok("sync");
        owner.ok(SUCCEED);
        assertThat(owner.ok("registry export --output new.json").err()).contains("holds only the present one");
        clock.advance(Duration.ofMinutes(16));

        verifier.fails(1, "key_revoked", "verify pack --offline --registry new.json");
    }
}
