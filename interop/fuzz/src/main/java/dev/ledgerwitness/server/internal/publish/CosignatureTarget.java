package dev.ledgerwitness.server.internal.publish;

import dev.ledgerwitness.fuzz.CannedWeb;
import dev.ledgerwitness.fuzz.Checks;
import dev.ledgerwitness.fuzz.Fixtures;
import dev.ledgerwitness.fuzz.Scratch;
import dev.ledgerwitness.fuzz.Target;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteSignature;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.data.KeyHistory;
import dev.ledgerwitness.server.internal.store.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** What a witness answers. An input is the body of every reply, under each status that has a meaning. */
public final class CosignatureTarget implements Target {
    private final Store store = Store.create(new Scratch().folder().resolve("db"));
    private final NoteSigner log = NoteSigner.log(Fixtures.ORIGIN, Fixtures.key("another log"));
    private final NoteSigner witness = NoteSigner.witness("w.example", Fixtures.key("witness"));
    private final Policy policy = KeyHistory.policyOf(List.of(log.key()));
    private final Checkpoint empty = new Checkpoint(Fixtures.ORIGIN, TreeHead.EMPTY);
    private final SignedCheckpoint note = new SignedCheckpoint(empty, List.of(log.sign(empty, Instant.EPOCH)));
    private final NoteSignature genuine = witness.sign(empty, Instant.ofEpochSecond(1));

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        String lines = note.with(List.of(genuine))
                .text()
                .substring(note.checkpoint().text().length() + 1);
        return Fixtures.texts(lines, "3\n", note.text());
    }

    @Override
    public void run(byte[] input) {
        for (int status : new int[] {200, 409}) {
            CannedWeb.answer(status, input);
            WitnessClient client = new WitnessClient(
                    List.of(witness.key()), CannedWeb.PREFIX, policy, Duration.ZERO, Duration.ofSeconds(5));
            Checks.accepted(() -> client.sightings(note))
                    .ifPresent(seen -> seen.forEach(sighting -> Checks.require(
                            sighting.root().isEmpty() || sighting.size() == 0, "a tree that the log never signed")));
            try {
                Checks.requireEqual(List.of(genuine), client.cosign(note, store), "the cosignature");
            } catch (LedgerException e) {
                Checks.requirePrintable(e.getMessage());
                Checks.require(e.code() != Code.STORE_DAMAGED, "a witness stopped the log by its word alone");
            }
        }
    }
}
