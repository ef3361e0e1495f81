package dev.ledgerwitness.client.internal.base.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetryAfterTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            60                             |                               | PT1M
            99999999999999999999999        |                               | PT24H
            Thu, 01 Jan 2026 00:02:00 GMT  |                               | PT2M
            Thursday, 01-Jan-26 00:02:00 GMT |                             | PT2M
            Thu Jan  1 00:02:00 2026       |                               | PT2M
            Thu, 01 Jan 2026 05:02:00 GMT  | Thu, 01 Jan 2026 05:00:00 GMT | PT2M
            Fri, 01 Jan 2027 00:00:00 GMT  | nonsense                      | PT24H
            Wed, 31 Dec 2025 00:00:00 GMT  |                               |
            0                              |                               |
            -5                             |                               |
            1.5                            |                               |
            soon                           |                               |
            """)
    void retryAfterIsSecondsOrADateByTheSendersClock(String header, String sent, Duration wait) {
        assertThat(RetryAfter.parse(header, Optional.ofNullable(sent), Instant.parse("2026-01-01T00:00:00Z")))
                .isEqualTo(Optional.ofNullable(wait));
    }
}
