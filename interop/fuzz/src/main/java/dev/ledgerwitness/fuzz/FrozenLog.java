package dev.ledgerwitness.fuzz;

import dev.ledgerwitness.client.internal.log.source.TileLog;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;

/** The fixtures' log, read through its tiles. */
record FrozenLog(Policy policy, SignedCheckpoint checkpoint, TileLog tiles) {
    static FrozenLog load() {
        Fixtures fixtures = Fixtures.load();
        TileLog tiles = new TileLog(TileReader.in(fixtures.root()));
        return new FrozenLog(Policy.parse(fixtures.file("policy")), tiles.checkpoint(), tiles);
    }

    ProofFile proof(long index) {
        return tiles.proof(index, checkpoint);
    }
}
