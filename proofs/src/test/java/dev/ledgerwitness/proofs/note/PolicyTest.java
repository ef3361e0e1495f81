package dev.ledgerwitness.proofs.note;

import static dev.ledgerwitness.proofs.Fixtures.ORIGIN;
import static dev.ledgerwitness.proofs.Fixtures.assertMalformed;
import static dev.ledgerwitness.proofs.Fixtures.assertRefused;
import static dev.ledgerwitness.proofs.Fixtures.key;
import static dev.ledgerwitness.proofs.note.Notes.CHECKPOINT;
import static dev.ledgerwitness.proofs.note.Notes.LOG;
import static dev.ledgerwitness.proofs.note.Notes.cosigned;
import static dev.ledgerwitness.proofs.note.Notes.flipped;
import static dev.ledgerwitness.proofs.note.Notes.note;
import static dev.ledgerwitness.proofs.note.Notes.policy;
import static dev.ledgerwitness.proofs.note.Notes.witness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyTest {
    private static final Policy TWO_OF_THREE = policy("group g 2 a b c\nquorum g");

    @ParameterizedTest
    @CsvSource({
        "quorum b, 200",
        "group g any a b c;quorum g, 300",
        "group g 2 a b c;quorum g, 200",
        "group g all a b c;quorum g, 100",
        "group g any a c;group h all g b;quorum h, 200",
        "group g all a c;group h any g b;quorum h, 200"
    })
    void theTimeIsTheLatestAtWhichTheQuorumStillHolds(String lines, long seconds) {
        SignedCheckpoint note = note(cosigned("a", 100), cosigned("b", 200), cosigned("c", 300));
        assertThat(policy(lines.replace(';', '\n')).verify(note).time()).contains(Instant.ofEpochSecond(seconds));
    }

    @Test
    void onlyTheVerySameNoteIsRemembered() {
        SignedCheckpoint good = note(cosigned("a", 1), cosigned("b", 1));
        VerifiedCheckpoint first = TWO_OF_THREE.verifyWithoutQuorum(good);
        assertThat(TWO_OF_THREE.verifyWithoutQuorum(SignedCheckpoint.parse(good.bytes())))
                .isSameAs(first);

        TreeHead head = CHECKPOINT.head();
        for (Checkpoint other : List.of(
                new Checkpoint(CHECKPOINT.origin(), new TreeHead(head.size() + 1, head.root())),
                new Checkpoint(CHECKPOINT.origin(), new TreeHead(head.size(), Hash.sha256(new byte[1]))),
                new Checkpoint(CHECKPOINT.origin(), head, List.of("more")))) {
            assertRefused(
                    Code.BAD_CHECKPOINT,
                    "does not verify",
                    () -> TWO_OF_THREE.verify(new SignedCheckpoint(other, good.signatures())));
        }
        assertRefused(Code.BAD_CHECKPOINT, "cosigned by: a", () -> TWO_OF_THREE.verify(note(cosigned("a", 1))));
    }

    @Test
    void quorumNoneGivesNoTime() {
        assertThat(policy("quorum none").verify(note(cosigned("a", 100))).time())
                .isEmpty();
    }

    @Test
    void aWitnessCountsOnceWithItsLatestTime() {
        SignedCheckpoint note = note(cosigned("a", 200), cosigned("a", 200), cosigned("a", 100));
        assertRefused(Code.BAD_CHECKPOINT, "cosigned by: a", () -> TWO_OF_THREE.verify(note));
        assertThat(policy("quorum a").verify(note).time()).contains(Instant.ofEpochSecond(200));
    }

    @Test
    void aBadLineUnderAKnownKeyRefusesTheNoteEvenBesideAGoodOne() {
        SignedCheckpoint enough = note(cosigned("a", 1), cosigned("b", 1));
        for (NoteSigner signer : List.of(LOG, witness("a"), witness("c"))) {
            NoteSignature bad = flipped(signer.sign(CHECKPOINT, Instant.EPOCH), signer.key(), 40);
            assertRefused(
                    Code.BAD_CHECKPOINT,
                    signer.key().name() + "\" does not verify",
                    () -> TWO_OF_THREE.verify(enough.with(List.of(bad))));
        }
    }

    @Test
    void aLineThatSharesOnlyANameOrAnIdIsIgnored() {
        NoteSignature namesake =
                NoteSigner.witness("b.example", key("impostor")).sign(CHECKPOINT, Instant.EPOCH);
        NoteSignature renamed = new NoteSignature(
                "other.example", witness("b").key().id(), cosigned("b", 1).body());
        VerifiedCheckpoint verified = TWO_OF_THREE.verifyWithoutQuorum(note(cosigned("a", 1), namesake, renamed));
        assertThat(verified.cosignatures().keySet()).map(Policy.Witness::name).containsExactly("a");
        assertThat(TWO_OF_THREE.witnessed(verified)).isEmpty();
    }

    @Test
    void witnessesCannotStandInForTheLog() {
        SignedCheckpoint unsigned = new SignedCheckpoint(CHECKPOINT, List.of(cosigned("a", 1), cosigned("b", 1)));
        assertRefused(Code.BAD_CHECKPOINT, "no signature by the key", () -> TWO_OF_THREE.verify(unsigned));
    }

    @Test
    void theLogKeyCountsOnlyForItsOrigin() {
        Checkpoint other = new Checkpoint("other.example", CHECKPOINT.head());
        SignedCheckpoint note = new SignedCheckpoint(other, List.of(LOG.sign(other, Instant.EPOCH)));
        assertRefused(
                Code.WRONG_ORIGIN, "other.example", () -> policy("quorum none").verify(note));
    }

    @Test
    void anyListedKeyOfTheLogWillDoButNoOtherPolicyVouches() {
        NoteSigner next = NoteSigner.log(ORIGIN, key("next"));
        SignedCheckpoint note = new SignedCheckpoint(CHECKPOINT, List.of(next.sign(CHECKPOINT, Instant.EPOCH)));
        VerifiedCheckpoint verified =
                policy("log " + next.key() + "\nquorum none").verify(note);
        assertRefused(
                Code.BAD_CHECKPOINT,
                "no signature by the key",
                () -> policy("quorum none").witnessed(verified));
    }

    @Test
    void oneLogDoesNotExtendAnother() {
        NoteSigner signer = NoteSigner.log("other.example", key("other"));
        Checkpoint twin = new Checkpoint("other.example", CHECKPOINT.head());
        VerifiedCheckpoint other = Policy.parse("log " + signer.key() + "\nquorum none")
                .verify(new SignedCheckpoint(twin, List.of(signer.sign(twin, Instant.EPOCH))));
        VerifiedCheckpoint ours = policy("quorum none").verify(note());
        ours.checkExtends(ours, ConsistencyProof.EMPTY);
        assertRefused(Code.BAD_PROOF, "not shown to extend", () -> ours.checkExtends(other, ConsistencyProof.EMPTY));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            '# nothing'              | no "quorum" line
            quorum a;quorum b        | line 6: a policy has exactly one
            quorum g;group g any a   | defined on an earlier line
            group g 0 a b            | from 1 to 2
            group g 3 a b            | from 1 to 2
            group g 2 a a            | only once
            group g any a;group h any a b | only once
            group g any none         | "none" is not a witness
            group none any a         | already taken
            group a any b            | already taken
            group g any              | found 3 words
            quorum a # why           | found 4 words
            Quorum a                 | expected log, witness
            """)
    void refusesAPolicyWithOneDefect(String lines, String reason) {
        assertMalformed(reason, () -> policy(lines.replace(';', '\n')));
    }

    @Test
    void refusesKeysThatCannotServe() {
        assertMalformed(
                "listed twice",
                () -> policy(
                        "witness again " + NoteSigner.witness("alias", key("a")).key()));
        assertMalformed(
                "needs a cosigning key",
                () -> policy("witness d " + NoteSigner.log("d", key("d")).key()));
        assertMalformed(
                "one origin",
                () -> policy("log " + NoteSigner.log("other.example", key("d")).key()));
        assertMalformed("no \"log\" line", () -> Policy.parse("quorum none"));
    }

    @Test
    void readsAPolicyAsWindowsSavesIt() {
        byte[] saved = TWO_OF_THREE.text().replace("\n", " \r\n").getBytes(StandardCharsets.UTF_16);
        assertThat(Policy.parse(saved).text()).isEqualTo(TWO_OF_THREE.text());
    }
}
