package dev.ledgerwitness.client.internal.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.ExclusionCases;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExclusionsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = ExclusionCases.TABLE)
    void aPatternCoversWhatGitignoreWould(String pattern, String path, String covered) {
        assertThat(new Exclusions(List.of(pattern)).covering(path)).isEqualTo(Optional.ofNullable(covered));
    }

    @Test
    void noPatternTakesExponentialTime() {
        assertThat(new Exclusions(List.of("*a".repeat(100) + "b", "**/".repeat(80) + "b"))
                        .covering(("a".repeat(200) + "/").repeat(100) + "a"))
                .isEmpty();
    }
}
