package dev.ledgerwitness.bench;

import dev.ledgerwitness.client.internal.bench.BenchAuthor;
import dev.ledgerwitness.client.internal.bench.Manifests;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;

/** {@code Bodies DIR ORIGIN COUNT KEYS} writes signed pins and manifests in the load generator's format. */
public final class Bodies {
    private Bodies() {}

    public static void main(String[] args) throws IOException {
        Path folder = Path.of(args[0]);
        List<BenchAuthor> authors = BenchAuthor.generate(Integer.parseInt(args[3]));
        Manifests manifests = new Manifests(authors, Integer.parseInt(args[2]));
        write(
                folder.resolve("pins"),
                authors.size(),
                i -> authors.get(i).pin(args[1]).bytes());
        write(folder.resolve("manifests"), manifests.count(), manifests::get);
    }

    private static void write(Path file, int count, IntFunction<byte[]> bodies) throws IOException {
        try (DataOutputStream out =
                new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file), 1 << 20))) {
            for (int i = 0; i < count; i++) {
                byte[] body = bodies.apply(i);
                out.writeInt(body.length);
                out.write(body);
            }
        }
    }
}
