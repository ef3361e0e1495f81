package dev.ledgerwitness.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;

/** Someone else's log, of numbered leaves, which asks for cosignatures. */
public record ForeignLog(NoteSigner signer, String content) {
    public ForeignLog(String origin) {
        this(NoteSigner.log(origin, SigningKey.generate(new SecureRandom())), "leaf");
    }

    /** The same log and key, with another history. */
    public ForeignLog fork() {
        return new ForeignLog(signer, "forked");
    }

    public NoteKey key() {
        return signer.key();
    }

    public String originHash() {
        return Hash.sha256(key().name().getBytes(UTF_8)).hex();
    }

    private Hash subtree(int height, long index) {
        return height == 0
                ? TreeHash.leaf((content + index).getBytes(UTF_8))
                : TreeHash.node(subtree(height - 1, 2 * index), subtree(height - 1, 2 * index + 1));
    }

    public SignedCheckpoint checkpoint(long size) {
        return sign(
                new Checkpoint(key().name(), Frontier.read(this::subtree, size).head()));
    }

    public SignedCheckpoint sign(Checkpoint checkpoint) {
        return new SignedCheckpoint(checkpoint, List.of(signer.sign(checkpoint, Instant.EPOCH)));
    }

    public List<Hash> proof(long from, long to) {
        return ConsistencyProof.prove(this::subtree, from, to).hashes();
    }

    /** An honest {@code add-checkpoint} body. */
    public byte[] request(long from, long to) {
        return request(from, proof(from, to), checkpoint(to));
    }

    public static byte[] request(long from, List<Hash> proof, SignedCheckpoint note) {
        String lines = proof.stream().map(hash -> hash.base64() + "\n").collect(Collectors.joining());
        return ("old " + from + "\n" + lines + "\n" + note.text()).getBytes(UTF_8);
    }
}
