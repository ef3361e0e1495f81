package dev.ledgerwitness.client.internal.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.AssayPacks;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AssayPackTest extends PackScene {
    private static final SigningKey KEY = TestAuthor.key("k1");
    private static final String VERIFY = "p --author acme --allow-unanchored";

    private String warningsWith(String place, String value) throws IOException {
        AssayPacks.with(dir.resolve("p"), KEY, place, value);
        return warnings(verified(VERIFY));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = AssayPacks.REFUSED)
    void whatAssaysSchemaOrContractRefusesIsRejected(String place, String value, String reason) throws IOException {
        AssayPacks.with(dir.resolve("p"), KEY, place, value);
        assertThat(rejected("pack_tampered", VERIFY)).contains(reason);
        cli.fails(1, reason, "anchor p");
    }

    @Test
    void anUnknownMemberIsAWarning() throws IOException {
        assertThat(warningsWith("attestation.fingerprint_version", "1.0")).doesNotContain("Assay");
        assertThat(warningsWith("note", "1")).contains("Assay refuses this pack", "the member \"note\"");
        assertThat(warningsWith("files.1.mode", "1")).contains("the member \"files[1].mode\"");
    }

    @Test
    void aDateOverADayAheadIsAWarning() throws IOException {
        assertThat(warningsWith("attestation.timestamp_end", "\"2026-06-03T11:30:00+23:30\""))
                .doesNotContain("Assay");
        assertThat(warningsWith("attestation.timestamp_end", "\"2026-06-02T11:30:01.5-00:30\""))
                .contains("Assay refuses this pack", "dated up to 2026-06-02T12:00:01Z");
    }

    @Test
    void aFileThatIsExpectedButHasNoDigestIsStillUnsigned() throws IOException {
        write("p/run.sh", "anything");
        assertThat(warningsWith("expected_files", """
                        ["receipt_pack.jsonl", "verify_report.json", "verify_transcript.md", "pack_manifest.json",
                         "pack_signature.sig", "run.sh"]"""))
                .contains("\"run.sh\" is in the pack, but not in its signed manifest");
    }

    @Test
    void aReceiptOverALimitIsNoTampering() throws IOException {
        Map<String, String> limits = Map.of(
                "[".repeat(70) + "]".repeat(70),
                "limit of 64 levels",
                "[" + "0,".repeat(500_000) + "0]",
                "limit of 500000 values",
                "1".repeat(1001),
                "maximum allowed (1000)");
        for (var limit : limits.entrySet()) {
            AssayPacks.write(
                    dir.resolve("p"),
                    KEY,
                    AssayPacks.RECEIPTS.replace("\"call\"", "\"call\", \"a\": " + limit.getKey()));
            assertThat(notJudged("too_large", VERIFY)).contains("receipt 1 cannot be checked", limit.getValue());
        }
    }
}
