package dev.ledgerwitness.client.internal.verify.report;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.Verdict;
import dev.ledgerwitness.client.Verification;
import dev.ledgerwitness.client.internal.base.sigstore.VerifiedBundle;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** A finished verification: its checklist, what it learnt on the way, and the verdict. Immutable. */
public final class Report implements Verification {
    static final String AS_OF = "as_of";

    /** One line of the checklist. */
    public record Check(String name, Verdict outcome, String detail) {}

    private final List<Check> checks;
    private final List<String> warnings;
    private final Optional<Signer> signer;
    private final Optional<SigstoreSigner> sigstore;
    private final Optional<ProvenAnchor> anchoring;
    private final Optional<Tier> tier;
    private final Optional<LedgerException> failure;
    private final JsonObject extras;

    Report(
            List<Check> checks,
            List<String> warnings,
            Optional<Signer> signer,
            Optional<SigstoreSigner> sigstore,
            Optional<ProvenAnchor> anchoring,
            Optional<Tier> tier,
            Optional<LedgerException> failure,
            JsonObject extras) {
        this.checks = List.copyOf(checks);
        this.warnings = List.copyOf(warnings);
        this.signer = signer;
        this.sigstore = sigstore;
        this.anchoring = anchoring;
        this.tier = tier;
        this.failure = failure;
        this.extras = extras;
    }

    /** A verification that could not start. */
    public static Report of(LedgerException failure) {
        return Checklist.run(list -> {
            throw failure;
        });
    }

    public Report withWarning(String warning) {
        List<String> more = Stream.concat(warnings.stream(), Stream.of(warning)).toList();
        return new Report(checks, more, signer, sigstore, anchoring, tier, failure, extras);
    }

    public boolean passed(String name) {
        return checks.stream().anyMatch(check -> check.name().equals(name) && check.outcome() == Verdict.VERIFIED);
    }

    static boolean endsVerification(LedgerException failure) {
        return failure.code().kind() != Code.Kind.UNDECIDED && failure.code().kind() != Code.Kind.RETRY;
    }

    /**
     * Only a finding against the pack or the log rejects. Input that cannot be read is the verifier's own trouble,
     * unless the step that read it says otherwise with a {@link VerificationException}.
     */
    static Verdict verdictOf(LedgerException failure) {
        return switch (failure.code().kind()) {
            case REJECTED, MISBEHAVED, MUST_STOP -> Verdict.REJECTED;
            case BAD_INPUT -> failure instanceof VerificationException ? Verdict.REJECTED : Verdict.UNDECIDED;
            case UNDECIDED, RETRY -> Verdict.UNDECIDED;
        };
    }

    /** The time of the replica, if the log was not asked for anything newer. */
    public Optional<Instant> asOf() {
        return extras.findString(AS_OF).map(Timestamps::parse);
    }

    public List<Check> checks() {
        return checks;
    }

    public Optional<Signer> signer() {
        return signer;
    }

    /** Present if a Sigstore bundle signs the content with no manifest of ours. */
    public Optional<VerifiedBundle> bundleAlone() {
        return sigstore.flatMap(SigstoreSigner::alone);
    }

    @Override
    public Optional<SigningCertificate> certificate() {
        return sigstore.map(SigstoreSigner::certificate);
    }

    public Optional<ProvenAnchor> anchoring() {
        return anchoring;
    }

    @Override
    public Verdict verdict() {
        return failure.map(Report::verdictOf).orElse(Verdict.VERIFIED);
    }

    @Override
    public Optional<Code> code() {
        return failure.map(LedgerException::code);
    }

    @Override
    public String message() {
        return failure.map(LedgerException::getMessage).orElse("every check passed");
    }

    @Override
    public Optional<Tier> tier() {
        return isVerified() ? tier : Optional.empty();
    }

    @Override
    public Optional<Hash> signerKey() {
        return signer.map(Signer::key);
    }

    @Override
    public Optional<AuthorId> author() {
        return signer.flatMap(Signer::author).map(Author::id);
    }

    @Override
    public Optional<Leaf> anchor() {
        return anchoring.map(ProvenAnchor::leaf);
    }

    @Override
    public Optional<String> claims() {
        return extras.find("claims", Json::compact).filter(payload -> isVerified());
    }

    @Override
    public List<String> warnings() {
        return warnings;
    }

    /** Every fixed member is always there, as null if need be. */
    public JsonObject json() {
        JsonObject json = new JsonObject()
                .put("verdict", verdict().name().toLowerCase(Locale.ROOT))
                .put("code", orNull(code(), code -> Json.of(code.wireName())))
                .put("message", message())
                .put("tier", orNull(tier(), reached -> Json.of(reached.name())))
                .put("signer", orNull(signerJson(), Json.class::cast))
                .put("anchor", orNull(anchoring, ProvenAnchor::toJson))
                .put("checks", Json.array(checks, Report::toJson))
                .put("warnings", Json.array(warnings, Json::of));
        extras.members().forEach(json::put);
        return json;
    }

    private Optional<JsonObject> signerJson() {
        Optional<JsonObject> ofPack = signer.map(Signer::toJson);
        return sigstore.filter(
                        certified -> ofPack.isPresent() || certified.alone().isPresent())
                .map(certified -> certified.toJson(ofPack))
                .or(() -> ofPack);
    }

    private static Json toJson(Check check) {
        String status = switch (check.outcome()) {
            case VERIFIED -> "passed";
            case REJECTED -> "failed";
            case UNDECIDED -> "undecided";
        };
        return new JsonObject().put("name", check.name()).put("status", status).put("detail", check.detail());
    }

    @Override
    public String toJson() {
        return json().compact();
    }

    private static <T> Json orNull(Optional<T> value, Function<T, Json> toJson) {
        return value.map(toJson).orElse(Json.Literal.NULL);
    }

    @Override
    public String toString() {
        return verdict() + code().map(code -> " [" + code.wireName() + "]").orElse("") + ": " + message();
    }
}
