package dev.ledgerwitness.proofs.note;

import static dev.ledgerwitness.proofs.Fixtures.assertMalformed;
import static dev.ledgerwitness.proofs.Fixtures.assertRefused;
import static dev.ledgerwitness.proofs.Fixtures.bytes;
import static dev.ledgerwitness.proofs.Fixtures.changed;
import static dev.ledgerwitness.proofs.Fixtures.formatV1;
import static dev.ledgerwitness.proofs.Fixtures.read;
import static dev.ledgerwitness.proofs.Fixtures.text;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ProofFileTest {
    private static final String SOUND = text(formatV1("packs/v1/_unsigned/ledger.tlog-proof"));
    private static final Policy POLICY = Policy.parse(read(formatV1("policy")));

    static Stream<byte[]> saved() {
        String marked = (char) 0xFEFF + SOUND.replace("\n", "\r\n");
        return Stream.of(
                bytes(marked),
                marked.getBytes(UTF_16LE),
                SOUND.getBytes(UTF_16BE),
                bytes(SOUND.strip()),
                bytes(SOUND.replace("\n", "\r")),
                bytes(SOUND.replace("\n\n", "\n")),
                bytes("\n" + SOUND.replace("\n", "\r\r\n")),
                bytes(SOUND.indent(4).replace("\n", (char) 0xA0 + "\t\n")));
    }

    @ParameterizedTest
    @MethodSource("saved")
    void readsAProofAsPeopleSaveIt(byte[] file) {
        ProofFile proof = ProofFile.parse(file);
        assertThat(proof.text()).isEqualTo(SOUND);
        assertThat(proof.verifyWithoutQuorum(POLICY).size()).isEqualTo(29);
    }

    @ParameterizedTest
    @CsvSource({
        "@v1, @v2, MALFORMED, first line",
        "extra, more, MALFORMED, \"extra\" line",
        "index 2, index 02, MALFORMED, leading zero",
        "index 2, index 3, BAD_PROOF, from entry 3",
        "index 2, index 34, BAD_PROOF, from entry 34",
        "extra eyJ, extra eyK, BAD_PROOF, from entry 2",
        "~29~, ~30~, BAD_CHECKPOINT, does not verify",
        "~example.com, ~example.org, WRONG_ORIGIN, example.org"
    })
    void refusesAProofWithOneDefect(String from, String to, Code code, String reason) {
        byte[] file = bytes(changed(SOUND, from.replace('~', '\n'), to.replace('~', '\n')));
        assertRefused(code, reason, () -> ProofFile.parse(file).verifyWithoutQuorum(POLICY));
    }

    @Test
    void refusesAProofThatLostAPart() {
        String withoutAHash = changed(SOUND, SOUND.lines().toList().get(3) + "\n", "");
        assertRefused(
                Code.BAD_PROOF,
                "from entry 2",
                () -> ProofFile.parse(bytes(withoutAHash)).verifyWithoutQuorum(POLICY));
        assertMalformed("incomplete", () -> ProofFile.parse(bytes(SOUND.substring(0, SOUND.indexOf('—')))));
        assertMalformed("em dash", () -> ProofFile.parse(SOUND.getBytes(US_ASCII)));
        assertMalformed("first line", () -> ProofFile.parse(new byte[0]));
    }
}
