package dev.ledgerwitness.server.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.fuzz.Checks;
import dev.ledgerwitness.fuzz.Fixtures;
import dev.ledgerwitness.fuzz.Scratch;
import dev.ledgerwitness.fuzz.Target;
import dev.ledgerwitness.proofs.internal.registry.AuthorCodec;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.time.Instant;
import java.util.List;

/** The database's format file, and its rows that have a structure. */
public final class RowTarget implements Target {
    private final Scratch scratch = new Scratch();

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        return List.of(
                "1\n".getBytes(UTF_8),
                new DatedCheckpoint(SignedCheckpoint.parse(fixtures.file("checkpoint")), Instant.EPOCH).encode(),
                concatenate(
                        new byte[2 * Long.BYTES],
                        AuthorCodec.encode(
                                fixtures.registry().authors().iterator().next())));
    }

    @Override
    public void run(byte[] input) {
        scratch.write("LEDGER_FORMAT", input);
        if (Checks.passes(() -> FormatFile.check(scratch.folder()))) {
            Checks.requireEqual(true, new String(input, UTF_8).strip().matches("[12]"), "whether the format is known");
        }
        Checks.accepted(() -> DatedCheckpoint.decode(input))
                .ifPresent(head -> Checks.requireEqual(input, head.encode(), "the checkpoint's row written out"));
        Checks.accepted(() -> AuthorRecord.decode(input))
                .ifPresent(record -> Checks.requireEqual(
                        record, AuthorRecord.decode(record.snapshotRow().value()), "the author's row written out"));
    }
}
