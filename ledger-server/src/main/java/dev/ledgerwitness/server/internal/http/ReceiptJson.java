package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.ProofLines;
import dev.ledgerwitness.proofs.internal.RecentCache;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.log.Receipt;
import java.util.Objects;
import org.bouncycastle.util.Arrays;

/** Writes receipts as JSON. It is done by hand since every anchor has one, and once for a round's checkpoint. Thread-safe. */
final class ReceiptJson {
    private final RecentCache<SignedCheckpoint, byte[]> endings = new RecentCache<>(1);

    byte[] write(Receipt receipt) {
        Leaf leaf = receipt.leaf();
        ProofFile proof = receipt.proof();
        StringBuilder start = new StringBuilder(2048);
        start.append("{\"index\":").append(leaf.index());
        start.append(",\"logged_at\":\"").append(Timestamps.format(leaf.loggedAt()));
        start.append("\",\"leaf_hash\":\"").append(leaf.hash().hex());
        start.append("\",\"proof\":\"");
        ProofLines.append(
                start,
                proof.leaf(),
                proof.index(),
                proof.proof().hashes().stream().map(Hash::base64),
                "\\n");
        byte[] ending = Objects.requireNonNull(endings.get(proof.checkpoint(), ReceiptJson::ending));
        return Arrays.concatenate(start.toString().getBytes(ISO_8859_1), ending);
    }

    /** The checkpoint, escaped, and what closes the proof's string and the object. */
    private static byte[] ending(SignedCheckpoint checkpoint) {
        return (Json.of(checkpoint.text()).compact().substring(1) + "}\n").getBytes(UTF_8);
    }
}
