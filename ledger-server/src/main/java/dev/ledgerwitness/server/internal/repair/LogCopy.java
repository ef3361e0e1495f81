package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.Store;
import java.util.List;
import java.util.function.Function;

/** A place that holds the log up to a checkpoint that the log signed: a mirror, a backup or a database. */
record LogCopy(
        String name,
        VerifiedCheckpoint checkpoint,
        Function<Tile, List<byte[]>> entries,
        Function<Tile, byte[]> hashes) {
    static LogCopy of(TileReader tiles, Policy policy) {
        return new LogCopy(
                tiles.location(), verify(tiles.location(), tiles.checkpoint(), policy), tiles::entries, tiles::hashes);
    }

    static LogCopy of(String name, Store store, Policy policy) {
        DatedCheckpoint head = store.committed()
                .orElseThrow(() -> new LedgerException(Code.STORE_DAMAGED, name + " has no checkpoint"));
        return new LogCopy(name, verify(name, head.note(), policy), store::leaves, store::tile);
    }

    private static VerifiedCheckpoint verify(String name, SignedCheckpoint note, Policy policy) {
        try {
            return policy.verifyWithoutQuorum(note);
        } catch (VerificationException e) {
            throw new VerificationException(
                    e.code(), name + " is not a copy of the log whose keys are here: " + e.getMessage());
        }
    }

    boolean has(Tile bundle) {
        return bundle.isWithin(checkpoint.size());
    }

    /** The leaves, checked against this copy's own hashes so that a damaged bundle can be taken from another copy. */
    List<byte[]> read(Tile wanted) {
        Tile held = Tile.at(Tile.ENTRIES, wanted.index(), checkpoint.size()).orElseThrow();
        List<byte[]> leaves = entries.apply(held).subList(0, wanted.width());
        byte[] tile = hashes.apply(new Tile(0, held.index(), held.width()));
        for (int i = 0; i < leaves.size(); i++) {
            if (!TreeHash.leaf(leaves.get(i)).equals(Hash.fromBytes(tile, i * Hash.LENGTH))) {
                throw new FormatException("entry " + (held.index() * Tile.FULL_WIDTH + i) + " does not match its hash");
            }
        }
        return leaves;
    }
}
