package dev.ledgerwitness.client.internal.verify.report;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.Verdict;
import dev.ledgerwitness.client.internal.base.sigstore.VerifiedBundle;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Collects the outcomes of a verification's steps into a {@link Report}. Only the code that orders the steps holds it.
 *
 * <p>A rejection ends the verification. A step that cannot be decided does not, since a later one may still find a
 * reason to reject.
 */
public final class Checklist {
    private final List<Report.Check> checks = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final JsonObject extras = new JsonObject();
    private Optional<Signer> signer = Optional.empty();
    private Optional<SigstoreSigner> sigstore = Optional.empty();
    private Optional<ProvenAnchor> anchor = Optional.empty();
    private Optional<Tier> tier = Optional.empty();
    private Optional<LedgerException> failure = Optional.empty();

    private Checklist() {}

    /** The report is verified only if {@code steps} runs to its end, and every outcome that it adds has passed. */
    public static Report run(Consumer<Checklist> steps) {
        Checklist list = new Checklist();
        try {
            steps.accept(list);
        } catch (LedgerException e) {
            list.fail(e);
        }
        return new Report(
                list.checks,
                list.warnings,
                list.signer,
                list.sigstore,
                list.anchor,
                list.tier,
                list.failure,
                list.extras);
    }

    /**
     * Adds a step's outcome, and returns its value. That is empty if the step could not be decided.
     *
     * @throws LedgerException if the step rejects
     */
    public <T> Optional<T> add(String name, Outcome<T> outcome) {
        Optional<LedgerException> cause = outcome.failure();
        checks.add(new Report.Check(name, cause.map(Report::verdictOf).orElse(Verdict.VERIFIED), outcome.detail()));
        warnings.addAll(outcome.warnings());
        if (cause.filter(Report::endsVerification).isPresent()) {
            throw cause.get();
        }
        cause.ifPresent(this::fail);
        return outcome.value();
    }

    /** Adds the outcome of a step that the later ones cannot do without. */
    public <T> T require(String name, Outcome<T> outcome) {
        return add(name, outcome).orElseThrow(() -> outcome.failure().orElseThrow());
    }

    private void fail(LedgerException next) {
        if (failure.isEmpty() || Report.endsVerification(next)) {
            failure = Optional.of(next);
        }
    }

    /** Whether every step so far has passed. */
    public boolean allPassed() {
        return failure.isEmpty();
    }

    public void warn(String warning) {
        warnings.add(warning);
    }

    public void signedBy(Signer found) {
        signer = Optional.of(found);
    }

    /** The pack is keyless. */
    public void certifiedAs(SigningCertificate certificate) {
        sigstore = Optional.of(new SigstoreSigner(certificate, Optional.empty()));
    }

    /** There is no pack, but only what this bundle signs. */
    public void signedAlone(VerifiedBundle bundle) {
        sigstore = Optional.of(new SigstoreSigner(bundle.certificate(), Optional.of(bundle)));
        extras.put("sigstore", SigstoreSigner.toJson(bundle));
    }

    public void anchoredAt(ProvenAnchor found) {
        anchor = Optional.of(found);
    }

    /** The verdict rests on what the log showed then, and no newer word was sought. */
    public void asOf(Instant time) {
        extras.put(Report.AS_OF, Timestamps.format(time));
    }

    /** The tier that holds if nothing fails. */
    public void reached(Tier found) {
        tier = Optional.of(found);
    }

    /** Adds a member to the report's JSON. */
    public void put(String name, Json value) {
        extras.put(name, value);
    }
}
