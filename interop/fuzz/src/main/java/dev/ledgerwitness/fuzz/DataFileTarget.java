package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.server.internal.access.TokenStore;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.data.KeyHistory;
import dev.ledgerwitness.server.internal.witness.Witness;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;

/** The small files of a data directory. An input is tried as each of them. */
final class DataFileTarget implements Target {
    private static final int GUARD_CHECKED = 64;
    private static final String WITNESSED =
            Hash.sha256(Fixtures.ORIGIN.getBytes(UTF_8)).hex() + ".json";

    private final NoteKey logKey = FrozenLog.load().policy().logs().get(0).key();
    private final Scratch scratch = new Scratch();
    private final Scratch operator = new Scratch();

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        Path guard = scratch.folder().resolve("guard");
        Guard.create(guard, new Guard.Mark(TreeHead.EMPTY, Instant.EPOCH));
        byte[] slots = InputFiles.read(guard, 8192);
        byte[] note = fixtures.file("checkpoint");
        return Fixtures.both(
                List.of(slots, Arrays.copyOf(slots, GUARD_CHECKED + Integer.BYTES)),
                Fixtures.texts(
                        "lw_0123456789abcdef\n",
                        "# keys\n" + logKey + "\n"
                                + NoteSigner.witness("w.example", Fixtures.key("witness"))
                                        .key() + "\n",
                        "{\"format\":1,\"tokens\":[{\"name\":\"ci\",\"sha256\":\"" + TreeHash.EMPTY.hex()
                                + "\",\"created\":\"2026-01-01T00:00:00.000Z\"}]}",
                        new JsonObject()
                                .put("format", 1)
                                .put("checkpoint", Text.utf8(note))
                                .put("sha256", Hash.sha256(note).hex())
                                .compact()));
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> Guard.read(scratch.write("guard", input)));
        if (input.length >= GUARD_CHECKED + Integer.BYTES) {
            Checks.accepted(() -> Guard.read(scratch.write("guard", withChecksum(input))))
                    .ifPresent(mark -> Checks.require(mark.tree().size() >= 0, "a negative size"));
        }

        scratch.write("tokens.json", input);
        Checks.accepted(() -> new TokenStore(scratch.folder()).list())
                .ifPresent(tokens -> tokens.forEach(token -> Checks.requirePrintable(token.name())));
        operator.write("operator.token", input);
        Checks.accepted(() -> new TokenStore(operator.folder()).operatorSecret())
                .ifPresent(secret -> Checks.require(secret.orElseThrow().length() >= 16, "a short operator token"));

        scratch.write("keys/public", input);
        Checks.accepted(new KeyHistory(new DataDirectory(scratch.folder()))::recordedPolicy);

        scratch.write(WITNESSED, input);
        Checks.accepted(() ->
                        new Witness(scratch.folder(), List.of(logKey), "own.example", List.of(), Clock.systemUTC()))
                .ifPresent(witness -> Checks.require(
                        witness.latest(Hash.sha256(Fixtures.ORIGIN.getBytes(UTF_8)))
                                .isPresent(),
                        "a witness forgot a log that it has a record of"));
    }

    private static byte[] withChecksum(byte[] guard) {
        CRC32C crc = new CRC32C();
        crc.update(guard, 0, GUARD_CHECKED);
        return ByteBuffer.wrap(guard.clone())
                .putInt(GUARD_CHECKED, (int) crc.getValue())
                .array();
    }
}
