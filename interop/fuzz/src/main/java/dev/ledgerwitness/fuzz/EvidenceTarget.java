package dev.ledgerwitness.fuzz;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.log.evidence.Evidence;
import dev.ledgerwitness.client.internal.log.evidence.LeafPath;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.ProofFile;
import java.util.List;
import java.util.stream.Stream;

/** Evidence files. The fixtures' log is honest, so no input may prove a fault in it. */
final class EvidenceTarget implements Target {
    private final FrozenLog log = FrozenLog.load();
    private final Scratch scratch = new Scratch();

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        ProofFile proof = log.proof(2);
        List<byte[]> keyEntries = fixtures.lines("leaves.jsonl").subList(1, 2);
        return Stream.of(
                        Evidence.of("note", "one", List.of(log.checkpoint())),
                        Evidence.of("path", "two", List.of(log.checkpoint()))
                                .with(new LeafPath(2, TreeHash.leaf(proof.leaf()), proof.proof())),
                        Evidence.of("history", "three", List.of()).with(proof).withKeyEntries(keyEntries),
                        Evidence.of("pair", "four", List.of())
                                .with(log.proof(1))
                                .with(proof))
                .map(evidence -> InputFiles.read(evidence.writeTo(scratch.folder()), Evidence.MAX_BYTES))
                .toList();
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> Evidence.read(scratch.write("evidence.json", input)))
                .ifPresent(evidence ->
                        Checks.requireEqual(List.of(), evidence.faults(log.policy()), "an honest log's faults"));
    }
}
