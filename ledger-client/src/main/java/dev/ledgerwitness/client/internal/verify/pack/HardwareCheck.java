package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.internal.verify.hardware.AttestedMachine;
import dev.ledgerwitness.client.internal.verify.hardware.HardwarePolicy;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.client.internal.verify.report.ProvenAnchor;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.util.Optional;

/** Holds a pack's hardware evidence to the verifier's policy, if there is one. */
final class HardwareCheck {
    private final Optional<HardwarePolicy> policy;

    HardwareCheck(PackExpectation expected) {
        // No method reference, which would load the policy's classes for every verification.
        policy = expected.hardwarePolicy().isPresent()
                ? Optional.of(HardwarePolicy.read(expected.hardwarePolicy().get()))
                : Optional.empty();
    }

    /** The failure for a pack that has no evidence, if the verifier expects some. */
    Optional<Outcome<AttestedMachine>> requireNoneExpected() {
        return policy.map(
                any -> Outcome.failed(refusal("the pack has no hardware evidence, and a hardware policy was given")));
    }

    /** The warning about evidence that nobody asked for. */
    Optional<String> mention(VerifiedManifest manifest) {
        return manifest.hardware()
                .filter(evidence -> policy.isEmpty())
                .map(
                        evidence ->
                                "the pack has hardware evidence, which was not checked; --hardware-policy checks it, for tier T3");
    }

    /**
     * Empty if there is no policy.
     *
     * @param anchor present if the pack has reached T2
     * @param unsearched why the pack may have an anchor that was not found
     */
    Optional<Outcome<AttestedMachine>> run(
            VerifiedManifest manifest, Optional<ProvenAnchor> anchor, Optional<LedgerException> unsearched) {
        if (policy.isEmpty() || manifest.hardware().isEmpty()) {
            return requireNoneExpected();
        }
        return Optional.of(Outcome.of(() -> {
            Leaf leaf = anchor.orElseThrow(
                            () -> unsearched.orElseGet(
                                    () -> refusal(
                                            "hardware evidence counts only for a pack that reaches T2, with a named signer and an anchor")))
                    .leaf();
            if (!(Json.parse(manifest.hardware().orElseThrow()) instanceof JsonObject evidence)) {
                throw refusal("the pack's hardware evidence is not a JSON object");
            }
            AttestedMachine machine = policy.get().check(evidence, manifest.hardwareChallenge(), leaf.loggedAt());
            return Outcome.passed(machine, "this pack's challenge was answered by " + machine.describe());
        }));
    }

    private static LedgerException refusal(String cause) {
        return new VerificationException(Code.BAD_ATTESTATION, cause);
    }
}
