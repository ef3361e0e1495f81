package dev.ledgerwitness.bench;

import dev.ledgerwitness.client.internal.bench.BenchAuthor;
import dev.ledgerwitness.client.internal.bench.Manifests;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** The steps of an anchor's path, from the request's bytes to a receipt in a tree of ten million. */
@State(Scope.Thread)
public class HotParts {
    private static final String ORIGIN = "localhost/scratch";
    private static final int KEYS = 1000;
    private static final long SIZE = 10_000_000;
    private static final int DEPTH = 24;

    private final byte[][] manifests = new byte[KEYS][];
    private final Instant now = Instant.parse("2026-01-01T00:00:00Z");
    private final Frontier frontier = Frontier.empty();
    private final NoteSigner log = NoteSigner.log(ORIGIN, SigningKey.generate(new SecureRandom()));
    private final NoteSigner witness = NoteSigner.witness(ORIGIN + "/witness", SigningKey.generate(new SecureRandom()));
    private final Policy policy =
            Policy.parse("log " + log.key() + "\nwitness own " + witness.key() + "\nquorum own\n");
    private final Anchor anchor;
    private final Leaf leaf;
    private final ProofFile receipt;
    private int turn;

    public HotParts() {
        Arrays.setAll(manifests, new Manifests(BenchAuthor.generate(KEYS), KEYS)::get);
        anchor = VerifiedManifest.verify(manifests[0]).anchor();
        leaf = Leaf.of(1, now, Optional.empty(), anchor);
        receipt = new ProofFile(
                leaf.bytes(), 1, new InclusionProof(Collections.nCopies(DEPTH, leaf.hash())), sign(leaf.hash()));
    }

    private byte[] nextManifest() {
        turn = (turn + 1) % KEYS;
        return manifests[turn];
    }

    private SignedCheckpoint sign(Hash root) {
        Checkpoint checkpoint = new Checkpoint(ORIGIN, new TreeHead(SIZE, root));
        return new SignedCheckpoint(checkpoint, List.of(log.sign(checkpoint, now), witness.sign(checkpoint, now)));
    }

    @Benchmark
    public byte[] canonicalizeManifest() {
        return Json.parse(nextManifest()).canonicalForPacks();
    }

    @Benchmark
    public VerifiedManifest verifyManifest() {
        return VerifiedManifest.verify(nextManifest());
    }

    @Benchmark
    public Hash buildLeaf() {
        return Leaf.of(SIZE, now, Optional.of(leaf.ref()), anchor).hash();
    }

    @Benchmark
    public Leaf parseLeaf() {
        return Leaf.parse(leaf.bytes());
    }

    @Benchmark
    public void appendToTree() {
        frontier.append(leaf.hash());
    }

    @Benchmark
    public SignedCheckpoint signCheckpoint() {
        return sign(leaf.hash());
    }

    @Benchmark
    public WitnessedCheckpoint verifyCheckpoint() {
        return policy.verify(receipt.checkpoint());
    }

    @Benchmark
    public String writeReceipt() {
        return receipt.text();
    }
}
