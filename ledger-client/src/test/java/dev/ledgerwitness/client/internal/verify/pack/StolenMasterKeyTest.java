package dev.ledgerwitness.client.internal.verify.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.entry.Reason;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a closure for compromise does to the authors and the keys that a thief added. */
class StolenMasterKeyTest extends PackScene {
    private static final Optional<Instant> FROM_NOW = Optional.empty();

    private String underMaster(String pack) {
        return pack + " --master " + acme.master().publicKey().fingerprint();
    }

    /** Pins an author under acme's master key, and anchors a pack of the same name with its key. */
    private TestAuthor sibling(long id, String name) {
        clock.advance(Duration.ofSeconds(1));
        TestAuthor author = acme.sibling(id, name);
        log.append(author.pin(name));
        anchored(name, name);
        return author;
    }

    @Test
    void theMasterKeyDoesNotStandForAnAuthorPinnedAfterItsTheftWasReported() {
        anchored("own", "k1");
        sibling(8, "sister");
        log.append(acme.close(Reason.COMPROMISED, FROM_NOW));
        sibling(9, "thief");

        assertThat(rejected("untrusted_signer", underMaster("thief")))
                .contains("author 7 reported the master key of author 9 (thief) stolen");
        verified("thief --author thief");
        verified(underMaster("own"));
        verified(underMaster("sister"));
    }

    @Test
    void aCutOffReachesTheAuthorsPinnedFromThatTimeOn() {
        sibling(8, "sister");
        Instant theft = clock.instant().plusSeconds(1);
        sibling(9, "thief");
        verified(underMaster("thief"));

        log.append(acme.close(Reason.COMPROMISED, Optional.of(theft.plusMillis(1))));
        verified(underMaster("thief"));
        log.append(acme.close(Reason.COMPROMISED, Optional.of(theft)));
        rejected("untrusted_signer", underMaster("thief"));
        verified(underMaster("sister"));
    }

    @Test
    void aClosureForAnotherReasonBurnsNothing() {
        log.append(acme.close(Reason.RETIRED, Optional.of(TestClock.START)));
        sibling(8, "heir");
        verified(underMaster("heir"));
    }

    @Test
    void aThiefCannotTurnTheRuleOnTheFirstAuthor() {
        anchored("own", "k1");
        sibling(8, "sister");
        log.append(sibling(9, "thief").close(Reason.COMPROMISED, Optional.of(Instant.EPOCH)));

        verified(underMaster("own"));
        rejected("untrusted_signer", underMaster("sister"));
        verified("sister --author sister");
    }

    @Test
    void aRegistryFilesMasterKeyIsHeldToTheSameRule() {
        keyFile("acme-master");
        cli.ok("registry pin --registry r.json --author 9 --master-key acme-master.key --key " + keyFile("genuine"));
        sibling(9, "thief");
        verified("thief --registry r.json");

        log.append(acme.close(Reason.COMPROMISED, Optional.of(TestClock.START)));
        assertThat(rejected("pin_mismatch", "thief --registry r.json")).contains("stolen");
    }

    @Test
    void aKeyThatTheThiefAddedBringsNoOlderPacksWithIt() {
        anchored("own", "k1");
        anchored("strangers", "stranger");
        Instant theft = clock.instant();
        log.append(acme.rotate("stranger"));
        verified("strangers --author acme");

        log.append(acme.close(Reason.COMPROMISED, Optional.of(theft)));
        assertThat(rejected("key_revoked", "strangers --author acme")).contains("after the master key was stolen");
        verified("own --author acme");
        assertThat(cli.ok("registry show --author acme").out()).containsOnlyOnce("disowned");
    }

    @Test
    void aKeyAddedBeforeTheTheftAndTheFirstKeyAreNotDisowned() {
        anchored("early", "k2");
        anchored("adopted", "first");
        log.append(acme.rotate("k2"));
        Instant theft = clock.instant().plusMillis(1);
        clock.advance(Duration.ofSeconds(1));
        TestAuthor late = log.author(8, "late");
        log.append(late.pin("first"));

        log.append(acme.close(Reason.COMPROMISED, Optional.of(theft)));
        log.append(late.close(Reason.COMPROMISED, Optional.of(theft)));
        verified("early --author acme");
        verified("adopted --author late");
    }

    @Test
    void aReplicaOfFormat1LearnsOfBothFromTheEntriesThatItHolds() throws Exception {
        anchored("strangers", "stranger");
        Instant theft = clock.instant();
        log.append(acme.rotate("stranger"));
        sibling(9, "thief");
        log.append(acme.close(Reason.COMPROMISED, Optional.of(theft)));
        cli.ok("sync");
        try (Stream<Path> replicas = Files.list(dir.resolve("home/replicas"));
                Connection file = DriverManager.getConnection(
                        "jdbc:sqlite:" + replicas.findFirst().orElseThrow().resolve("replica.db"));
                java.sql.Statement sql = file.createStatement()) {
            for (String addedByFormat2 :
                    List.of("author_snapshots", "author_tails", "master_keys", "burns", "withdrawals")) {
                sql.execute("DROP TABLE " + addedByFormat2);
            }
            sql.execute("PRAGMA user_version = 1");
        }

        rejected("key_revoked", "strangers --author acme --offline");
        rejected("untrusted_signer", underMaster("thief") + " --offline");
    }

    @Test
    void aStrangersBurntKeySaysNothingOfTheFilesAuthorWithTheSameId() {
        keyFile("own-master");
        cli.ok("registry pin --registry r.json --author 9 --master-key own-master.key --key " + keyFile("genuine"));
        anchored("p", "genuine");
        sibling(9, "stranger");

        log.append(acme.close(Reason.COMPROMISED, Optional.of(TestClock.START)));

        verified("p --registry r.json --master " + TestAuthor.fingerprint("own-master"));
    }

    @Test
    void aDisownedKeyIsRejectedEvenWhereItsAnchorCannotBeSearchedFor() {
        sign("own", "k1");
        sign("forged", "intruder");
        Instant theft = clock.instant();
        log.append(acme.rotate("intruder"));
        log.append(acme.close(Reason.COMPROMISED, Optional.of(theft)));
        cli.ok("sync");

        rejected("key_revoked", "forged --author acme --allow-unanchored --offline");
        undecided("log_unreachable", "own --author acme --allow-unanchored --offline");
    }

    @Test
    void showAndExportNameAnAuthorThatItsMasterKeyNoLongerStandsFor() {
        sibling(9, "thief");
        log.append(acme.close(Reason.COMPROMISED, Optional.of(TestClock.START)));
        String burnt = "reported the master key of author 9 (thief) stolen";

        assertThat(cli.ok("registry show").err()).containsOnlyOnce("stolen").contains(burnt);
        assertThat(warnings(cli.ok("registry export --output r.json --json").json()))
                .contains(burnt, "a file cannot record");
        assertThat(cli.ok("registry show --author acme").err()).isEmpty();
    }
}
