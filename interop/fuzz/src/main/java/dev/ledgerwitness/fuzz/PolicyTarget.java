package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Trust policies. */
final class PolicyTarget implements Target {
    private final SignedCheckpoint genuine =
            SignedCheckpoint.parse(Fixtures.load().file("checkpoint"));

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        String plain = Text.utf8(fixtures.file("policy"));
        String outside = "witness a "
                + NoteSigner.witness("a.example", Fixtures.key("a")).key() + " https://a.example";
        return List.of(
                plain.getBytes(UTF_8),
                plain.replace("\n", "\r\n").getBytes(StandardCharsets.UTF_16),
                plain.replace("quorum own", "# none\nquorum none").getBytes(UTF_8),
                plain.replace("quorum own", outside + "\ngroup g 1 own a\ngroup h all g\nquorum h")
                        .getBytes(UTF_8));
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> Policy.parse(input)).ifPresent(policy -> {
            Policy saved = Policy.parse(policy.text().getBytes(UTF_8));
            Checks.requireEqual(policy.text(), saved.text(), "the policy saved twice");
            Checks.requireEqual(policy.logs(), saved.logs(), "the logs");
            Checks.requireEqual(policy.witnesses(), saved.witnesses(), "the witnesses");
            Checks.accepted(() -> policy.verify(genuine))
                    .ifPresent(checkpoint -> Checks.require(
                            checkpoint.time().isEmpty()
                                    || checkpoint
                                            .cosignatures()
                                            .containsValue(checkpoint.time().get()),
                            "a time that no witness signed"));
        });
    }
}
