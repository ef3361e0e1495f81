package dev.ledgerwitness.proofs.entry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.FulcioExtensions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IdentityTest {
    private static final AuthorId AUTHOR = new AuthorId(1);
    private static final String GOOD = "{\"author\":\"1\",\"issuer\":\"i\",\"subject\":\"a/*\",\"type\":\"sigstore\"}";

    @ParameterizedTest
    @CsvSource({
        "a/*, a/, true",
        "a/*, a/b/c@d, true",
        "a/*, a, false",
        "a/*, ab/c, false",
        "a@*, a@b, true",
        "a/b, a/b, true",
        "a/b, a/bc, false",
        "a/b, A/b, false",
        "a/b, a/*, false"
    })
    void aStarStandsForAnyRestAndNothingElseIsSpecial(String subject, String certified, boolean matches) {
        assertThat(Identity.of(AUTHOR, "i", subject, Map.of())
                        .mismatch("i", certified, Map.of())
                        .isEmpty())
                .isEqualTo(matches);
    }

    @Test
    void eachExtensionMustBeThereAndEqual() {
        Identity identity = Identity.of(AUTHOR, "i", "s", Map.of(FulcioExtensions.OWNER_ID, "12"));
        assertThat(identity.mismatch("i", "s", Map.of(FulcioExtensions.OWNER_ID, "12", FulcioExtensions.REF, "r")))
                .isEmpty();
        assertThat(identity.mismatch("i", "s", Map.of())).contains("its owner id is missing, not \"12\"");
        assertThat(identity.mismatch("i", "s", Map.of(FulcioExtensions.OWNER_ID, "123")))
                .isPresent();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "author":"1","issuer":"i" | "issuer":"i","author":"1" | canonical
            "i" | "\\u0069" | canonical
            "i" | "" | is empty
            "i" | "i\\n" | control character
            a/* | * | last character
            a/* | a* | last character
            a/* | a/*/* | last character
            "1" | "01" | leading zero
            "issuer" | "extensions":{"1.3.6.1.4.1.57264.1.08":"x"},"issuer" | Fulcio
            "issuer" | "extensions":{"1.3.6.1.4.1.57264.1.100":"x"},"issuer" | Fulcio
            "issuer" | "extensions":{"1.3.6.1.4.1.57264.1.9":""},"issuer" | is empty
            """)
    void aDescriptorHasOneSpelling(String good, String bad, String cause) {
        assertThat(Identity.fromBytes(GOOD.getBytes(UTF_8))).hasToString(GOOD);
        assertThatThrownBy(() -> Identity.fromBytes(GOOD.replace(good, bad).getBytes(UTF_8)))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void aDescriptorHasTwoKibibytesAtMost() {
        String issuer = "i".repeat(Identity.MAX_BYTES - GOOD.length() + 1);
        assertThat(Identity.of(AUTHOR, issuer, "a/*", Map.of()).toString()).hasSize(Identity.MAX_BYTES);
        assertThatThrownBy(() -> Identity.of(AUTHOR, issuer + "i", "a/*", Map.of()))
                .hasMessageContaining("at most 2048");
    }
}
