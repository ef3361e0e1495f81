package dev.ledgerwitness.client.internal.base.keyfiles;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OpenSshTest {
    @ParameterizedTest
    @ValueSource(ints = {4097, 1 << 20, -1})
    void refusesRoundsThatWouldTakeTooLongBeforeAskingForAPassphrase(int rounds) {
        assertThatThrownBy(() -> OpenSsh.privateKey(header(rounds)))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining("would take too long to open");
    }

    @Test
    void takesTheMostRoundsThatAreAllowed() {
        assertThat(OpenSsh.privateKey(header(4096))).isInstanceOf(KeyMaterial.Locked.class);
    }

    private static byte[] header(int rounds) {
        ByteBuffer file = ByteBuffer.allocate(256).put("openssh-key-v1\0".getBytes(UTF_8));
        field(file, "aes256-ctr");
        field(file, "bcrypt");
        field(file.putInt(12), "salt").putInt(rounds);
        field(file.putInt(1).putInt(51), "ssh-ed25519")
                .putInt(PublicKey.LENGTH)
                .put(TestAuthor.key("ssh").publicKey().bytes());
        return file.array();
    }

    private static ByteBuffer field(ByteBuffer out, String text) {
        return out.putInt(text.length()).put(text.getBytes(UTF_8));
    }
}
