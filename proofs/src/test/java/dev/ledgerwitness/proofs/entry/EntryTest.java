package dev.ledgerwitness.proofs.entry;

import static dev.ledgerwitness.proofs.Fixtures.ORIGIN;
import static dev.ledgerwitness.proofs.Fixtures.assertMalformed;
import static dev.ledgerwitness.proofs.Fixtures.assertRefused;
import static dev.ledgerwitness.proofs.Fixtures.bytes;
import static dev.ledgerwitness.proofs.Fixtures.changed;
import static dev.ledgerwitness.proofs.Fixtures.formatV1;
import static dev.ledgerwitness.proofs.Fixtures.key;
import static dev.ledgerwitness.proofs.Fixtures.text;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EntryTest {
    private static final List<String> LEAVES =
            text(formatV1("leaves.jsonl")).lines().toList();
    private static final AuthorId AUTHOR = new AuthorId(7);
    private static final KeyClaim CLAIM = KeyClaim.sign(
            key("k"), "k-1", Optional.of(Instant.EPOCH), AUTHOR, key("master").publicKey());
    private static final SignedStatement ROTATION = SignedStatement.sign(
            new Statement.Rotation(
                    ORIGIN, AUTHOR, 1, 0, 1, CLAIM, Optional.of(new Version(9)), Optional.of(Duration.ofMinutes(1))),
            key("master"));

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "author":"7"   | "author":7        | author: expected a string
            "author":"7"   | "author":"07"     | leading zero
            "author":"7"   | "author":"18446744073709551616" | above the largest
            "sequence":1   | "sequence":1.0    | sequence: "1.0"
            "sequence":1   | "sequence":-0     | sequence: "-0"
            "sequence":1   | "sequence":2147483648 | above the largest
            "sequence":1,  | ''                | "sequence" is missing
            "sequence":1   | "sequence":1,"sequence":1 | appears twice
            "sequence":1   | "sequence":1,"note":"" | unknown member "note"
            "kid":         | "use":"sig","kid": | key: unknown member "use"
            {"statement"   | {"x":1,"statement" | unknown member "x"
            :60            | :315360001        | above the largest
            :60            | :null             | found null
            "k-1"          | "../k"            | cannot be a key id
            00.000Z        | 00Z               | expires_at
            =="            | "                 | padded base64
            rotation       | handover          | unknown type "handover"
            """)
    void refusesAStatementWithOneDefect(String from, String to, String reason) {
        byte[] json = bytes(changed(ROTATION.toJson().compact(), from, to));
        assertMalformed(reason, () -> SignedStatement.parse(json));
    }

    @Test
    void layoutIsFreeUpToTheSizeLimit() {
        String json = ROTATION.toJson().compact();
        assertThat(SignedStatement.parse(bytes(json + " ".repeat(16_384 - json.length()))))
                .isEqualTo(ROTATION);
        assertRefused(
                Code.TOO_LARGE,
                "16 KiB",
                () -> SignedStatement.parse(bytes(json + " ".repeat(16_385 - json.length()))));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "123", "Acme", "-acme", "acme\n", "асme"})
    void refusesANameThatCouldPassForAnother(String name) {
        assertMalformed(
                "cannot name an author",
                () -> new Statement.Pin(
                        ORIGIN, AUTHOR, Optional.of(name), key("master").publicKey(), CLAIM, Version.ZERO));
    }

    @Test
    void possessionIsForOneAuthorAndOneMasterKey() {
        assertThat(CLAIM.isFor(AUTHOR, key("master").publicKey())).isTrue();
        assertThat(CLAIM.isFor(new AuthorId(8), key("master").publicKey())).isFalse();
        assertThat(CLAIM.isFor(AUTHOR, key("thief").publicKey())).isFalse();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            2 | "v":1           | "v": 1             | canonical form
            2 | "v":1           | "v":1,"w":1        | unknown member "w"
            2 | "v":1           | "v":"1"            | v: expected a number
            2 | "index":2       | "index":-2         | without sign
            2 | "author":"50001", | ''               | a version needs an author
            2 | "pack_id":"v1"  | "pack_id":"v\\n1"  | no control characters
            2 | "pack_id":"v1"  | "pack_id":""       | 1 to 256 bytes
            2 | "type":"anchor" | "type":"pin"       | unknown member
            1 | "type":"pin","v" | "type":"closure","v" | holds a statement of type "pin"
            1 | "type":"pin","v" | "type":"handover","v" | holds a statement of type "pin"
            """)
    void refusesALeafWithOneDefect(int index, String from, String to, String reason) {
        byte[] leaf = bytes(changed(LEAVES.get(index), from, to));
        assertMalformed(reason, () -> Leaf.parse(leaf));
    }

    @Test
    void aLeafHasOneEncoding() {
        assertMalformed("JSON", () -> Leaf.parse(LEAVES.get(0).getBytes(UTF_16LE)));
        assertMalformed("JSON", () -> Leaf.parse(bytes((char) 0xFEFF + LEAVES.get(0))));
        assertRefused(Code.TOO_LARGE, "65535", () -> Leaf.parse(new byte[65_536]));
    }

    @Test
    void aLaterFormatNeedsAnUpgradeWhateverElseItHolds() {
        assertRefused(Code.UPGRADE_NEEDED, "format 2", () -> Leaf.parse(bytes("{\"v\": 2, \"anything\": []}")));
    }

    @Test
    void aLaterTypeStillShowsItsAuthorAndKey() {
        Leaf leaf = Leaf.parse(bytes(LEAVES.get(1).replace("\"pin\"", "\"handover\"")));
        assertThat(leaf.newestKeyEntry()).contains(leaf.ref());
        assertThat(leaf.entry()).isInstanceOfSatisfying(UnknownStatement.class, entry -> {
            assertThat(entry.author()).isEqualTo(new AuthorId(50_001));
            assertThat(entry.namedKey()).contains(key("officer-1").publicKey().fingerprint());
        });
    }
}
