package dev.ledgerwitness.client.internal.verify;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.Verdict;
import dev.ledgerwitness.client.Verification;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A verification as it unfolds. A rejection ends it. A check that cannot be decided does not, since a later check may
 * still know a rejection. It counts as verified only once every check has run and passed.
 */
public final class Report implements Verification {
    /** One line of the checklist. */
    public record Check(String name, Verdict outcome, String detail) {}

    private final List<Check> checks = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final JsonObject extras = new JsonObject();
    private Optional<Signer> signer = Optional.empty();
    private Optional<Anchoring> anchoring = Optional.empty();
    private Optional<Tier> tier = Optional.empty();
    private Optional<LedgerException> failure = Optional.empty();
    private boolean complete;

    private Report() {}

    /** Runs the checks. Whatever {@link LedgerException} they throw becomes the verdict. */
    public static Report of(Consumer<Report> allChecks) {
        Report report = new Report();
        try {
            allChecks.accept(report);
            report.complete = true;
        } catch (LedgerException e) {
            report.record(e);
        }
        return report;
    }

    /**
     * Runs one check, which returns what it found, in words.
     *
     * @return true if it passed, and false if it could not be decided
     * @throws LedgerException if it rejects
     */
    public boolean check(String name, Supplier<String> check) {
        try {
            require(name, check, Function.identity());
            return true;
        } catch (LedgerException e) {
            if (endsTheRun(e)) {
                throw e;
            }
            record(e);
            return false;
        }
    }

    /** Runs a check that the others cannot do without, and returns its result. */
    public <T> T require(String name, Supplier<T> check, Function<T, String> inWords) {
        try {
            T result = check.get();
            checks.add(new Check(name, Verdict.VERIFIED, inWords.apply(result)));
            return result;
        } catch (LedgerException e) {
            checks.add(new Check(name, verdictOf(e), e.getMessage()));
            throw e;
        }
    }

    boolean passed(String name) {
        return checks.stream().anyMatch(check -> check.name().equals(name) && check.outcome() == Verdict.VERIFIED);
    }

    private void record(LedgerException next) {
        if (failure.isEmpty() || endsTheRun(next)) {
            failure = Optional.of(next);
        }
    }

    private static boolean endsTheRun(LedgerException failure) {
        return failure.code().kind() != Code.Kind.UNDECIDED && failure.code().kind() != Code.Kind.RETRY;
    }

    /** Trouble on this machine says nothing against the pack. */
    private static Verdict verdictOf(LedgerException failure) {
        boolean local = failure.code() == Code.UNREADABLE || failure.code() == Code.BAD_USAGE;
        return endsTheRun(failure) && !local ? Verdict.REJECTED : Verdict.UNDECIDED;
    }

    public void warn(String warning) {
        warnings.add(warning);
    }

    public void signedBy(Signer found) {
        signer = Optional.of(found);
    }

    void anchoredAt(Anchoring found) {
        anchoring = Optional.of(found);
    }

    /** The tier that holds if nothing fails. */
    public void reached(Tier found) {
        tier = Optional.of(found);
    }

    /** Adds a member to the JSON form. */
    public void put(String name, Json value) {
        extras.put(name, value);
    }

    public List<Check> checks() {
        return List.copyOf(checks);
    }

    public Optional<Signer> signer() {
        return signer;
    }

    public Optional<Anchoring> anchoring() {
        return anchoring;
    }

    @Override
    public Verdict verdict() {
        return failure.map(Report::verdictOf).orElse(complete ? Verdict.VERIFIED : Verdict.UNDECIDED);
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
        return anchoring.map(Anchoring::leaf);
    }

    @Override
    public Optional<String> claims() {
        return extras.find("claims", Json::compact).filter(payload -> isVerified());
    }

    @Override
    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** Every fixed member is always there, as null if need be. */
    public JsonObject json() {
        JsonObject json = new JsonObject()
                .put("verdict", verdict().name().toLowerCase(Locale.ROOT))
                .put("code", orNull(code(), code -> Json.of(code.wireName())))
                .put("message", message())
                .put("tier", orNull(tier(), reached -> Json.of(reached.name())))
                .put("signer", orNull(signer, Signer::toJson))
                .put("anchor", orNull(anchoring, Anchoring::toJson))
                .put("checks", Json.array(checks, Report::toJson))
                .put("warnings", Json.array(warnings, Json::of));
        extras.members().forEach(json::put);
        return json;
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
