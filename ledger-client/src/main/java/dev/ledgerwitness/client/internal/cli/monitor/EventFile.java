package dev.ledgerwitness.client.internal.cli.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.log.monitor.Event;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;

/** Appends events to a file as JSON lines. It is opened for each batch, so it can be rotated at any time. */
final class EventFile {
    private EventFile() {}

    /** The lines are on disk when this returns. */
    static void append(Path file, List<Event> events) {
        try {
            Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
            boolean isNew = !Files.exists(file);
            StringBuilder lines = new StringBuilder(isTorn(file) ? "\n" : "");
            events.forEach(event -> lines.append(event.json().compact()).append('\n'));
            try (FileChannel out = FileChannel.open(
                    file, StandardOpenOption.CREATE, StandardOpenOption.WRITE, StandardOpenOption.APPEND)) {
                for (ByteBuffer rest = UTF_8.encode(lines.toString()); rest.hasRemaining(); ) {
                    out.write(rest);
                }
                // A pipe or a terminal cannot be synced.
                if (Files.isRegularFile(file)) {
                    out.force(false);
                }
            }
            if (isNew) {
                DurableFiles.syncDirectory(folder);
            }
        } catch (IOException e) {
            throw InputFiles.failure("write", file, e);
        }
    }

    /** Whether a crash cut the last line short. Its event comes again, and must start a line of its own. */
    private static boolean isTorn(Path file) throws IOException {
        if (!Files.isRegularFile(file) || Files.size(file) == 0) {
            return false;
        }
        try (FileChannel in = FileChannel.open(file)) {
            ByteBuffer last = ByteBuffer.allocate(1);
            return in.read(last, in.size() - 1) == 1 && last.get(0) != '\n';
        }
    }
}
