package dev.ledgerwitness.server.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.server.internal.config.Settings;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class LoggingTest {
    private static final String FORGERY = "a\n2026-01-01T00:00:00.000Z INFO \u001b[2J\"forged\"";

    private final LoggingEvent event = new LoggingEvent(
            "",
            new LoggerContext().getLogger("some.Part"),
            Level.WARN,
            "saw {}",
            new IOException("cause"),
            new Object[] {FORGERY});

    @Test
    void aTextLineCannotBeSplitOrSteerATerminal() {
        assertThat(Logging.line(event, Settings.LogFormat.TEXT))
                .hasLineCount(1)
                .contains(" WARN Part: saw a\\u000a2026", "error=java.io.IOException: cause")
                .doesNotContain("\u001b");
    }

    @Test
    void aJsonLineKeepsTheTextExactly() {
        String line = Logging.line(event, Settings.LogFormat.JSON);
        assertThat(line).hasLineCount(1);
        assertThat(Json.parse(line).asObject().string("message")).isEqualTo("saw " + FORGERY);
    }
}
