package dev.ledgerwitness.client.internal.cli.monitor;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.cli.log.PolicyOption;
import dev.ledgerwitness.client.internal.log.evidence.Evidence;
import dev.ledgerwitness.client.internal.log.evidence.Fault;
import dev.ledgerwitness.client.internal.log.monitor.MonitorSettings;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ledger evidence}. */
@Command(
        name = "evidence",
        description = {
            "Say what an evidence file proves of the log, offline and from the policy alone.",
            "It exits 1 if the file proves that the log misbehaved, and 3 if it proves nothing."
        },
        footer = "  ledger evidence forked-log-3f9a1c2e.json --policy log.policy")
public final class EvidenceCommand extends JsonCommand {
    @Parameters(paramLabel = "FILE", description = "What a monitor, sync or verify wrote.")
    Path file;

    @Mixin
    PolicyOption policyOption = new PolicyOption();

    @Option(names = "--tree-only", description = "The log is not a Ledger Witness log: only a fork counts.")
    boolean treeOnly;

    @Override
    protected int run() {
        Evidence evidence = Evidence.read(file);
        Policy policy = policyOption.in(context()).requirePolicy();
        List<Fault> faults = evidence.faults(policy).stream()
                .filter(fault -> !treeOnly || fault.kind().isOfTheTree())
                .toList();
        if (json) {
            console().json(toJson(policy, evidence, faults));
        } else if (faults.isEmpty()) {
            console().line("NOT PROVEN: " + whyNot(evidence, policy) + ".");
            console().line("  The file's own words, which prove nothing: " + Text.quote(evidence.detail()));
        } else {
            console().line("PROVEN: " + policy.origin() + " misbehaved. Its own signatures show that");
            faults.forEach(fault -> console().line("  " + fault.kind().wireName() + ": " + fault.message()));
        }
        if (!MonitorSettings.listsOwnWitness(policy)
                && faults.stream().anyMatch(fault -> !fault.kind().isOfTheTree())) {
            console().warn("only a fork is a fault in every log; if this is not a Ledger Witness log, add --tree-only");
        }
        if (!faults.isEmpty() && evidence.mayBeByRetiredKey(policy)) {
            console()
                    .warn("the policy has several log keys, and this rests on a checkpoint that no quorum cosigned; if"
                            + " its key was retired after a theft, the thief could have signed it");
        }
        return faults.isEmpty() ? ExitCode.UNDECIDED : ExitCode.REJECTED;
    }

    private static String whyNot(Evidence evidence, Policy policy) {
        for (SignedCheckpoint note : evidence.checkpoints()) {
            try {
                policy.verifyWithoutQuorum(note);
            } catch (VerificationException e) {
                return e.getMessage();
            }
        }
        return "an honest log could have signed all that this file shows of " + policy.origin();
    }

    private static JsonObject toJson(Policy policy, Evidence evidence, List<Fault> faults) {
        JsonObject result = new JsonObject()
                .put("proven", !faults.isEmpty())
                .put("origin", policy.origin())
                .put(
                        "faults",
                        Json.array(
                                faults,
                                fault -> new JsonObject()
                                        .put("type", fault.kind().wireName())
                                        .putJson("index", fault.index(), Json::of)
                                        .put("message", fault.message())));
        return faults.isEmpty() ? result.put("message", whyNot(evidence, policy)) : result;
    }
}
