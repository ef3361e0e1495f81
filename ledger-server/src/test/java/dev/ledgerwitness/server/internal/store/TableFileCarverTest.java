package dev.ledgerwitness.server.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.server.internal.log.Logs;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableFileCarverTest {
    @TempDir
    Path folder;

    @Test
    void findsLeavesThatWereNotCompressedAmongAnyBytes() throws IOException {
        Random random = new Random(1);
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        List<Leaf> leaves = LongStream.range(0, 20)
                .mapToObj(index -> Leaf.of(
                        index, Logs.START, Optional.empty(), index % 2 == 0 ? Logs.anchor(index) : Logs.pin(index)))
                .toList();
        for (Leaf leaf : leaves) {
            byte[] noise = new byte[random.nextInt(20_000)];
            random.nextBytes(noise);
            file.writeBytes(noise);
            file.writeBytes(leaf.bytes());
        }
        List<Leaf> found = new ArrayList<>();
        new TableFileCarver(Files.write(folder.resolve("1.sst"), file.toByteArray()))
                .leaves(3, 20, (index, leaf) -> found.add(Leaf.parse(leaf)));
        assertThat(found).isEqualTo(leaves.subList(3, 20));
    }
}
