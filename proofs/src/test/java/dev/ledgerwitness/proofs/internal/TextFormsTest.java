package dev.ledgerwitness.proofs.internal;

import static dev.ledgerwitness.proofs.Fixtures.assertMalformed;
import static dev.ledgerwitness.proofs.Fixtures.hash;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.crypto.Hash;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFormsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "0000-01-01T00:00:00.000Z",
                "1969-12-31T23:59:59.001Z",
                "2024-02-29T07:08:09.010Z",
                "9999-12-31T23:59:59.999Z"
            })
    void aTimeReadsBack(String text) {
        assertThat(Timestamps.parse(text)).isEqualTo(Instant.parse(text));
        assertThat(Timestamps.format(Instant.parse(text).plusNanos(999_999))).isEqualTo(text);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2026-01-01T00:00:00Z",
                "2026-01-01T00:00:00.000z",
                "2026-02-29T00:00:00.000Z",
                "2016-12-31T23:59:60.000Z",
                "２026-01-01T00:00:00.000Z"
            })
    void aTimeHasOneSpelling(String text) {
        assertMalformed("time", () -> Timestamps.parse(text));
    }

    @Test
    void aTimeWithoutASpellingIsRefused() {
        for (Instant time : List.of(Instant.MIN, Instant.MAX, Timestamps.MAX.plusMillis(1))) {
            assertMalformed("outside the years", () -> Timestamps.format(time));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"AA", "AB==", "AA==\n", "-_8="})
    void base64HasOneSpelling(String text) {
        assertMalformed("base64", () -> Encodings.fromBase64(text));
    }

    @Test
    void quotedTextCannotActOnATerminal() {
        assertThat(Text.quote("é\033[2J\n" + (char) 0x202E)).isEqualTo("\"é\\u001b[2J\\u000a\\u202e\"");
        assertThat(Text.quote("x".repeat(10_000))).hasSize(125);
    }

    @Test
    void aDigestIsReadAsPeoplePasteIt() {
        Hash digest = hash("x");
        assertThat(Hash.parse(" SHA256:" + digest.hex().toUpperCase(Locale.ROOT) + "\n"))
                .isEqualTo(digest);
        assertMalformed("64 hex digits", () -> Hash.parse(digest.hex().substring(1)));
    }
}
