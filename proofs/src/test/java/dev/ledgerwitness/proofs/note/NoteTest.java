package dev.ledgerwitness.proofs.note;

import static dev.ledgerwitness.proofs.Fixtures.ORIGIN;
import static dev.ledgerwitness.proofs.Fixtures.assertMalformed;
import static dev.ledgerwitness.proofs.Fixtures.assertRefused;
import static dev.ledgerwitness.proofs.Fixtures.bytes;
import static dev.ledgerwitness.proofs.Fixtures.changed;
import static dev.ledgerwitness.proofs.Fixtures.hash;
import static dev.ledgerwitness.proofs.note.Notes.CHECKPOINT;
import static dev.ledgerwitness.proofs.note.Notes.LOG;
import static dev.ledgerwitness.proofs.note.Notes.cosigned;
import static dev.ledgerwitness.proofs.note.Notes.flipped;
import static dev.ledgerwitness.proofs.note.Notes.note;
import static dev.ledgerwitness.proofs.note.Notes.policy;
import static dev.ledgerwitness.proofs.note.Notes.witness;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NoteTest {
    private static final NoteSigner QUANTUM =
            NoteSigner.mlDsaWitness("pq.example", hash("pq").bytes());
    private static final Instant TIME = Instant.ofEpochSecond(1_700_000_000);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ~7~       | ~07~       | leading zero
            ~7~       | ~-7~       | without sign
            ~7~       | ~9223372036854775808~ | above the largest
            ~7~       | ~          | root hash line
            =~~       | ~~         | padded base64
            =~~       | =~         | not a signed checkpoint
            =~~       | =~~~       | is empty
            ledger~   | 'ledger\t~' | control character
            —         | -          | em dash
            '— ex'    | '— e x'    | cannot name a key
            '— ex'    | '— e+x'    | cannot name a key
            """)
    void refusesANoteWithOneDefect(String from, String to, String reason) {
        String text = changed(note().text(), from.replace('~', '\n'), to.replace('~', '\n'));
        assertMalformed(reason, () -> SignedCheckpoint.parse(bytes(text)));
    }

    @Test
    void needsItsLastNewlineAndBoundsItsLines() {
        assertMalformed(
                "not a signed checkpoint",
                () -> SignedCheckpoint.parse(bytes(note().text().strip())));
        String line = cosigned("a", 1) + "\n";
        assertThat(SignedCheckpoint.parse(bytes(note().text() + line.repeat(99)))
                        .signatures())
                .hasSize(100);
        assertMalformed("not 101", () -> SignedCheckpoint.parse(bytes(note().text() + line.repeat(100))));
        assertRefused(
                Code.TOO_LARGE, "512 KiB", () -> SignedCheckpoint.parse(new byte[SignedCheckpoint.MAX_BYTES + 1]));
    }

    @Test
    void anExtensionLineIsKeptAndSigned() {
        SignedCheckpoint extended = SignedCheckpoint.parse(bytes(changed(note().text(), "=\n\n", "=\nmore\n\n")));
        assertThat(extended.checkpoint().extensions()).containsExactly("more");
        assertRefused(
                Code.BAD_CHECKPOINT,
                "does not verify",
                () -> policy("quorum none").verify(extended));
    }

    @Test
    void aVerifierKeyMustMatchItsId() {
        String vkey = LOG.key().toString();
        assertThat(NoteKey.parse(vkey)).isEqualTo(LOG.key());
        assertThat(NoteKey.parse(QUANTUM.key().toString())).isEqualTo(QUANTUM.key());
        assertMalformed("does not match its id", () -> NoteKey.parse("x" + vkey));
        assertMalformed("NAME+ID+BASE64", () -> NoteKey.parse("name+00000000"));
        assertMalformed("type 0x02", () -> NoteKey.parse("name+00000000+Ag=="));
        assertMalformed("1312 bytes", () -> NoteKey.parse("name+00000000+Bg=="));
        assertMalformed("prime order", () -> NoteKey.parse("name+00000000+AQ" + "A".repeat(42)));
    }

    @Test
    void aCosignatureCoversItsTimeAndTheWholeHead() {
        for (NoteSigner witness : List.of(witness("a"), QUANTUM)) {
            NoteKey key = witness.key();
            NoteSignature line =
                    NoteSignature.parse(witness.sign(CHECKPOINT, TIME).toString());
            assertThat(key.verify(CHECKPOINT, line)).contains(TIME);
            for (NoteSignature bad : List.of(
                    flipped(line, key, 7),
                    flipped(line, key, 20),
                    new NoteSignature(key.name(), key.id(), new byte[3]))) {
                assertRefused(Code.BAD_CHECKPOINT, "does not verify", () -> key.verify(CHECKPOINT, bad));
            }
            for (Checkpoint other : List.of(
                    new Checkpoint("other.example", CHECKPOINT.head()),
                    new Checkpoint(ORIGIN, new TreeHead(8, hash("root"))),
                    new Checkpoint(ORIGIN, new TreeHead(7, hash("fork"))))) {
                assertRefused(Code.BAD_CHECKPOINT, "does not verify", () -> key.verify(other, line));
            }
        }
    }

    @Test
    void mlDsaSignsTheSubtreeMessage() throws IOException {
        ByteArrayOutputStream message = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(message);
        out.writeBytes("subtree/v1\n\0" + (char) 10 + "pq.example");
        out.writeLong(TIME.getEpochSecond());
        out.writeBytes((char) 18 + "example.com/ledger");
        out.writeLong(0);
        out.writeLong(7);
        out.write(hash("root").bytes());
        byte[] body = QUANTUM.sign(CHECKPOINT, TIME).body();
        byte[] publicKey = new MlDsa44(hash("pq").bytes()).publicKey();
        assertThat(body).hasSize(8 + 2420);
        assertThat(MlDsa44.verifies(publicKey, message.toByteArray(), Arrays.copyOfRange(body, 8, body.length)))
                .isTrue();
    }

    @Test
    void refusesAnMlDsaSignatureOfNoise() {
        for (int fill : new int[] {0, 0x50, 0xFF}) {
            byte[] body = new byte[8 + 2420];
            Arrays.fill(body, 8, body.length, (byte) fill);
            NoteSignature noise = new NoteSignature("pq.example", QUANTUM.key().id(), body);
            assertRefused(
                    Code.BAD_CHECKPOINT, "does not verify", () -> QUANTUM.key().verify(CHECKPOINT, noise));
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {-1, 253_402_300_800L, 31_556_889_864_403_199L})
    void refusesATimeThatWouldOverflowItsReader(long seconds) {
        assertRefused(
                Code.BAD_CHECKPOINT,
                "after the year 9999",
                () -> witness("a").key().verify(CHECKPOINT, cosigned("a", seconds)));
    }
}
