package dev.ledgerwitness.proofs.json;

import static dev.ledgerwitness.proofs.Fixtures.assertMalformed;
import static dev.ledgerwitness.proofs.Fixtures.assertRefused;
import static dev.ledgerwitness.proofs.Fixtures.bytes;
import static dev.ledgerwitness.proofs.Fixtures.json;
import static dev.ledgerwitness.proofs.Fixtures.read;
import static dev.ledgerwitness.proofs.Fixtures.shared;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.internal.json.Json;
import java.nio.charset.Charset;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CanonicalJsonTest {
    @ParameterizedTest
    @CsvSource({
        "-0, 0, 0",
        "-0.0, 0, 0",
        "1.0, 1, 1",
        "1e2, 100, 100",
        "-1.50, -1.5, -1.5",
        "1e-400, 0, 0",
        "1e20, 100000000000000000000, 100000000000000000000",
        "1e21, 1e+21, 1E21",
        "0.000001, 0.000001, 0.000001",
        "0.00000015, 1.5e-7, 1.5E-7",
        "2e23, 2e+23, 2E23",
        "4.9e-324, 5e-324, 5E-324",
        "9.9e-324, 1e-323, 1E-323",
        "1.7976931348623157e308, 1.7976931348623157e+308, 1.7976931348623157E308",
        "9007199254740993, 9007199254740992, 9007199254740993",
        "1000000000000000000000, 1e+21, 1000000000000000000000"
    })
    void theTwoFormsDifferOnlyInNumbers(String written, String jcs, String pack) {
        assertThat(CanonicalJson.jcs(bytes(written))).asString(UTF_8).isEqualTo(jcs);
        assertThat(CanonicalJson.pack(bytes(written))).asString(UTF_8).isEqualTo(pack);
    }

    @Property(seed = "1", tries = 500)
    void aNumberKeepsItsValue(@ForAll long seed) {
        double value =
                Double.longBitsToDouble(new SplittableRandom(seed).nextLong(Double.doubleToLongBits(Double.MAX_VALUE)));
        String canonical = new String(CanonicalJson.jcs(bytes(Double.toString(value))), UTF_8);
        assertThat(Double.parseDouble(canonical)).isEqualTo(value);
    }

    @Test
    void sortsByUtf16AndEscapesOnlyWhatItMust() {
        String written = "{\"Ａ\": [], \"😀\": {}, \"b\": \"\\u00e9\\/\\u001F\\u000a\\\"\", \"B\": [true, null]}";
        assertThat(CanonicalJson.jcs(bytes(written)))
                .asString(UTF_8)
                .isEqualTo("{\"B\":[true,null],\"b\":\"é/\\u001f\\n\\\"\",\"😀\":{},\"Ａ\":[]}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"a":1,"\\u0061":2} | appears twice
            "\\ud800"           | half of a surrogate pair
            {"\\udc00a":1}      | surrogate
            "\\u00İİ"           | not JSON
            {"\\u004Ł":1}       | not JSON
            {} {}               | more follows
            {"a":[1             | ends too early
            [1,]                | not JSON
            01                  | not JSON
            NaN                 | not JSON
            /**/1               | not JSON
            1e999               | too large
            ''                  | found nothing
            """)
    void refusesWhatHasNoOneMeaning(String json, String reason) {
        assertMalformed(reason, () -> CanonicalJson.jcs(bytes(json)));
    }

    @Test
    void boundsDepthAndValues() {
        byte[] deepest = bytes("[".repeat(64) + "]".repeat(64));
        assertThat(CanonicalJson.jcs(deepest)).isEqualTo(deepest);
        assertRefused(Code.TOO_LARGE, "64 levels", () -> CanonicalJson.jcs(bytes("[".repeat(65) + "]".repeat(65))));
        assertRefused(
                Code.TOO_LARGE, "500000 values", () -> CanonicalJson.jcs(bytes("[" + "0,".repeat(500_000) + "0]")));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsEachEncodingWithOrWithoutAMark(String charset) {
        for (String mark : List.of("", Character.toString(0xFEFF))) {
            assertThat(CanonicalJson.jcs((mark + "[\"é\"]\r\n").getBytes(Charset.forName(charset))))
                    .isEqualTo(bytes("[\"é\"]"));
        }
    }

    @Test
    void namesTheLineThatIsNotUtf8() {
        assertMalformed("line 2 is not valid UTF-8", () -> CanonicalJson.jcs("[\n\"é\"]".getBytes(ISO_8859_1)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"arrays", "french", "structures", "unicode", "values", "weird"})
    void passesTheVectorsOfRfc8785(String name) {
        assertThat(CanonicalJson.jcs(read(shared("jcs/input/" + name + ".json"))))
                .isEqualTo(read(shared("jcs/output/" + name + ".json")));
    }

    @Test
    void passesTheVectorsOfAssay() {
        assertThat(json(shared("assay/jcs_vectors.json")).list("vectors", Json::asObject))
                .isNotEmpty()
                .allSatisfy(vector -> assertThat(CanonicalJson.pack(bytes(vector.get("input", Json::compact))))
                        .asString(UTF_8)
                        .isEqualTo(vector.string("expected_canonical_utf8")));
    }
}
