package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import java.util.List;

/** Proof files. Only the log's own leaves may verify, and only at their own places. */
final class ProofTarget implements Target {
    private final Policy policy = Policy.parse(Fixtures.load().file("policy"));
    private final List<byte[]> leaves = Fixtures.load().lines("leaves.jsonl");

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        List<byte[]> proofs = fixtures.ofPacks("_unsigned/ledger.tlog-proof");
        return Fixtures.both(
                proofs, List.of(Text.utf8(proofs.get(0)).replace("\n", " \r\n").getBytes(UTF_16LE)));
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> ProofFile.parse(input)).ifPresent(proof -> {
            Checks.requireEqual(
                    proof.text(), ProofFile.parse(proof.text().getBytes(UTF_8)).text(), "the proof written out");
            if (Checks.passes(() -> proof.verifyWithoutQuorum(policy))) {
                Checks.requireEqual(leaves.get(Math.toIntExact(proof.index())), proof.leaf(), "the proven leaf");
            }
        });
    }
}
