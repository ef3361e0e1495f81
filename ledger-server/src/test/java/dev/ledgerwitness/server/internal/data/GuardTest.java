package dev.ledgerwitness.server.internal.data;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GuardTest {
    @Test
    void aNegativeSizeIsDamageEvenUnderAGoodChecksum(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("guard");
        Guard.create(file, new Guard.Mark(TreeHead.EMPTY, Instant.EPOCH));
        ByteBuffer slot =
                ByteBuffer.wrap(Arrays.copyOf(Files.readAllBytes(file), 68)).putLong(16, -189);
        CRC32C crc = new CRC32C();
        crc.update(slot.array(), 0, 64);
        Files.write(file, slot.putInt(64, (int) crc.getValue()).array());

        assertThatThrownBy(() -> Guard.read(file))
                .isInstanceOf(LedgerException.class)
                .hasMessageContaining("is damaged");
    }
}
