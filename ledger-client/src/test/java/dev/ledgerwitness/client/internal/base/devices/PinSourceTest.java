package dev.ledgerwitness.client.internal.base.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.internal.base.keyfiles.SavedAs;
import dev.ledgerwitness.proofs.FormatException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PinSourceTest {
    private static final String PIN = "907 315";

    @TempDir
    Path folder;

    private DeviceAccess withVariable(String value) {
        return new DeviceAccess(name -> Optional.of(value), prompt -> Optional.empty(), Duration.ZERO, folder);
    }

    @ParameterizedTest
    @EnumSource(SavedAs.class)
    void aFileGivesItsPinOrIsRefusedBeforeTheTokenIsAsked(SavedAs form) throws IOException {
        PinSource file = new PinSource.PinFile(form.write(folder.resolve("pin"), PIN + "\n\n"));
        if (form == SavedAs.STRAY_SPACE || form == SavedAs.NO_BREAK_SPACE) {
            assertThatThrownBy(() -> file.read(withVariable("other")))
                    .isInstanceOf(FormatException.class)
                    .hasMessageContaining("has a space before or after the PIN")
                    .hasMessageNotContaining(PIN);
        } else {
            assertThat(file.read(withVariable("other"))).hasValue(PIN);
        }
    }

    @Test
    void aVariableKeepsItsSpacesAndLosesALineEnd() {
        assertThat(PinSource.DEFAULT.read(withVariable(" 907315 "))).hasValue(" 907315 ");
        assertThat(PinSource.DEFAULT.read(withVariable(PIN + "\n"))).hasValue(PIN);
        assertThat(PinSource.DEFAULT.read(withVariable(PIN + "\r\n"))).hasValue(PIN);
    }
}
