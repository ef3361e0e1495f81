package dev.ledgerwitness.proofs.internal.registry;

import static dev.ledgerwitness.proofs.Fixtures.ORIGIN;
import static dev.ledgerwitness.proofs.Fixtures.assertMalformed;
import static dev.ledgerwitness.proofs.Fixtures.assertRefused;
import static dev.ledgerwitness.proofs.Fixtures.bytes;
import static dev.ledgerwitness.proofs.Fixtures.changed;
import static dev.ledgerwitness.proofs.Fixtures.hash;
import static dev.ledgerwitness.proofs.Fixtures.key;
import static dev.ledgerwitness.proofs.internal.registry.History.AUTHOR;
import static dev.ledgerwitness.proofs.internal.registry.History.START;
import static dev.ledgerwitness.proofs.internal.registry.History.claim;
import static dev.ledgerwitness.proofs.internal.registry.History.recoveryKeys;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.RecoverySignature;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the worked log of recoveries does not reach. */
class RecoveryRulesTest {
    private final History log = new History();

    @BeforeEach
    void nameRecoveryKeys() {
        log.append(new Statement.Recovery(ORIGIN, AUTHOR, 1, recoveryKeys(2, "r1", "r2", "r3")));
    }

    private void rotate(String key, int from, OptionalLong version) {
        Statement rotation = new Statement.Rotation(
                ORIGIN,
                AUTHOR,
                log.nextSequence(),
                from,
                log.author().epochs().size(),
                claim(AUTHOR, key, "kid" + log.nextSequence()),
                version.stream().mapToObj(Version::new).findAny(),
                Optional.empty());
        log.save(KeyRules.applyWithoutSignatures(log.registry, rotation, log.next()));
    }

    private List<String> windows() {
        return log.author().epochs().stream()
                .map(epoch -> epoch.window().toString())
                .toList();
    }

    @Test
    void aRotationAfterADisowningNarrowsTheWindowsThatTheThiefHadEnded() {
        rotate("k1", 0, OptionalLong.of(3));
        Instant theft = log.next().time();
        rotate("thief", 1, OptionalLong.of(900));
        log.append(log.succession("heir", Optional.of(theft), "r1", "r2"));

        assertRefused(Code.BAD_EPOCH, "newest epoch, 1", () -> rotate("k2", 0, OptionalLong.of(5)));
        assertRefused(Code.BAD_VERSION, "below 3", () -> rotate("k2", 1, OptionalLong.of(2)));
        rotate("k2", 1, OptionalLong.of(5));

        assertThat(windows()).containsExactly("[0, 3)", "[3, 5)", "[900, 5)", "[5, ∞)");
    }

    @Test
    void withEveryEpochDisownedTheNextWindowStartsAtZero() {
        rotate("k1", 0, OptionalLong.of(7));
        log.append(log.succession("heir", Optional.of(START), "r1", "r2"));

        rotate("k2", 0, OptionalLong.empty());

        assertThat(log.author().epochs()).map(Epoch::disowned).containsExactly(true, true, false);
        assertThat(log.author().newestEpoch().window().from()).isEqualTo(Version.ZERO);
    }

    @Test
    void aKeyThatTheThiefBroughtBackKeepsWhatItAnchoredForTheOwner() {
        Moment owners = log.next();
        log.append(History.revocation(0, "k0", Reason.RETIRED, Optional.empty()));
        Instant theft = log.next().time();
        rotate("k0", 0, OptionalLong.empty());
        Moment thiefs = log.next();
        log.append(log.succession("heir", Optional.of(theft), "r1", "r2"));

        assertThat(log.judge("k0", owners)).isInstanceOf(Standing.Good.class);
        assertRefused(Code.KEY_REVOKED, "after the master key was stolen", () -> log.judge("k0", thiefs));
    }

    @Test
    void signaturesThatWereVerifiedAreRefusedOnceTheirKeysAreReplaced() {
        SignedStatement revocation =
                SignedStatement.sign(History.revocation(0, "k0", Reason.RETIRED, Optional.empty()), key("master"));
        Statement.Succession replacing = new Statement.Succession(
                ORIGIN,
                AUTHOR,
                1,
                key("heir").publicKey(),
                Reason.SUPERSEDED,
                Optional.empty(),
                Optional.of(recoveryKeys(1, "r4")));
        log.append(History.approved(replacing, "heir", "r1", "r2"));
        SignedStatement byFormerCustodians = log.succession("usurper", Optional.empty(), "r1", "r2");

        assertRefused(
                Code.BAD_SIGNATURE,
                "not signed by the master key",
                () -> KeyRules.applyVerified(
                        log.registry, revocation, key("master").publicKey(), log.next()));
        assertRefused(
                Code.BAD_SIGNATURE,
                "is not a recovery key",
                () -> KeyRules.applyVerified(
                        log.registry, byFormerCustodians, key("usurper").publicKey(), log.next()));
    }

    @Test
    void aPackKeepsTheReasonOfItsFirstWithdrawal() {
        List<Hash> both = Stream.of(hash("a"), hash("b")).sorted().toList();
        log.append(new Statement.Withdrawal(ORIGIN, AUTHOR, List.of(hash("a")), Reason.SUPERSEDED));
        log.append(new Statement.Withdrawal(ORIGIN, AUTHOR, both, Reason.COMPROMISED));

        assertThat(log.registry.withdrawal(AUTHOR, hash("a")))
                .contains(new Withdrawn(History.moment(2), Reason.SUPERSEDED));
        assertThat(log.registry.withdrawal(AUTHOR, hash("b")))
                .contains(new Withdrawn(History.moment(3), Reason.COMPROMISED));
        assertThat(log.registry.withdrawal(new AuthorId(2), hash("a"))).isEmpty();
    }

    @Test
    void theLargestStatementsFitTheLimit() {
        List<Hash> manifests =
                IntStream.range(0, 200).mapToObj(i -> hash("m" + i)).sorted().toList();
        String[] custodians = IntStream.range(0, 16).mapToObj(i -> "c" + i).toArray(String[]::new);
        String origin = "o".repeat(255);
        Statement.Succession succession = new Statement.Succession(
                origin,
                AUTHOR,
                1,
                key("heir").publicKey(),
                Reason.COMPROMISED,
                Optional.of(START),
                Optional.of(recoveryKeys(16, custodians)));

        assertThat(List.of(
                        SignedStatement.sign(
                                new Statement.Withdrawal(origin, AUTHOR, manifests, Reason.UNSPECIFIED), key("master")),
                        History.approved(succession, "heir", custodians)))
                .allSatisfy(signed ->
                        assertThat(SignedStatement.parse(signed.bytes())).isEqualTo(signed));
    }

    @Test
    void eachStatementHasOneSpelling() {
        List<Hash> descending = Stream.of(hash("a"), hash("b"))
                .sorted(Comparator.reverseOrder())
                .toList();
        SignedStatement signed = log.succession("heir", Optional.empty(), "r1", "r2");
        List<RecoverySignature> swapped = List.of(
                signed.recoverySignatures().get(1), signed.recoverySignatures().get(0));
        byte[] draft = log.succession("heir", Optional.empty()).bytes();
        String text = Text.utf8(signed.bytes());
        String closure = Text.utf8(SignedStatement.sign(
                        new Statement.Closure(ORIGIN, AUTHOR, Reason.RETIRED, Optional.empty()), key("master"))
                .bytes());

        assertMalformed("ascending", () -> new RecoveryKeys(descending, 1));
        assertMalformed("no repeat", () -> new RecoveryKeys(List.of(hash("a"), hash("a")), 1));
        assertMalformed("threshold", () -> recoveryKeys(0, "r1"));
        assertMalformed("threshold", () -> recoveryKeys(2, "r1"));
        assertMalformed("only a succession", () -> new Statement.Recovery(ORIGIN, AUTHOR, 2, RecoveryKeys.NONE));
        assertMalformed("ascending", () -> new Statement.Withdrawal(ORIGIN, AUTHOR, descending, Reason.RETIRED));
        assertMalformed("1 to 200", () -> new Statement.Withdrawal(ORIGIN, AUTHOR, List.of(), Reason.RETIRED));
        assertMalformed("ascending", () -> new SignedStatement(signed.statement(), signed.masterSignature(), swapped));
        assertMalformed("no custodian", () -> SignedStatement.parse(draft));
        assertMalformed(
                "recovery_keys",
                () -> SignedStatement.parse(bytes(changed(text, "\"reason\"", "\"threshold\":1,\"reason\""))));
        assertMalformed(
                "unknown member",
                () -> SignedStatement.parse(bytes(changed(closure, "{", "{\"recovery_signatures\":[],"))));
        assertThat(SignedStatement.parseDraft(draft).statement()).isEqualTo(signed.statement());
    }
}
