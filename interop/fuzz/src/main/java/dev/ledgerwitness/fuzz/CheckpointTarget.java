package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.time.Instant;
import java.util.List;

/** Signed notes, their lines and verifier keys. */
final class CheckpointTarget implements Target {
    private final NoteSigner quantum = NoteSigner.mlDsaWitness("pq.example", new byte[32]);
    private final SignedCheckpoint genuine =
            SignedCheckpoint.parse(Fixtures.load().file("checkpoint"));
    private final Policy policy =
            Policy.parse(Text.utf8(Fixtures.load().file("policy")) + "witness pq " + quantum.key() + "\n");

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        return Fixtures.texts(
                genuine.text(),
                genuine.text().replace("=\n\n", "=\nextension\n\n"),
                genuine.with(List.of(quantum.sign(genuine.checkpoint(), Instant.EPOCH)))
                        .text(),
                policy.logs().get(0).key().toString(),
                quantum.key().toString());
    }

    @Override
    public void run(byte[] input) {
        String text = new String(input, UTF_8);
        Checks.accepted(() -> NoteKey.parse(text))
                .ifPresent(key -> Checks.requireEqual(key, NoteKey.parse(key.toString()), "the key written out"));
        Checks.accepted(() -> SignedCheckpoint.parse(input)).ifPresent(note -> {
            Checks.requireEqual(input, note.bytes(), "the note written out");
            if (Checks.passes(() -> policy.verifyWithoutQuorum(note))) {
                Checks.requireEqual(genuine.checkpoint(), note.checkpoint(), "what the log signed");
            }
        });
    }
}
