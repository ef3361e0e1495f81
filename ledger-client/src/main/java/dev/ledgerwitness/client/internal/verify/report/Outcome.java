package dev.ledgerwitness.client.internal.verify.report;

import dev.ledgerwitness.proofs.LedgerException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What one step of a verification found: a value with its line for the checklist, or a failure. Immutable. */
public final class Outcome<T> {
    private final Optional<T> value;
    private final Optional<LedgerException> failure;
    private final String detail;
    private final List<String> warnings;

    private Outcome(Optional<T> value, Optional<LedgerException> failure, String detail, List<String> warnings) {
        this.value = value;
        this.failure = failure;
        this.detail = detail;
        this.warnings = List.copyOf(warnings);
    }

    /** {@code detail} says what holds, in words. */
    public static <T> Outcome<T> passed(T value, String detail) {
        return new Outcome<>(Optional.of(value), Optional.empty(), detail, List.of());
    }

    /** For a step that has nothing to hand on but its words. */
    public static Outcome<String> passed(String detail) {
        return passed(detail, detail);
    }

    public static <T> Outcome<T> failed(LedgerException failure) {
        return new Outcome<>(Optional.empty(), Optional.of(failure), failure.getMessage(), List.of());
    }

    /** Runs a step, and takes what it throws as its failure. */
    public static <T> Outcome<T> of(Supplier<Outcome<T>> step) {
        try {
            return step.get();
        } catch (LedgerException e) {
            return failed(e);
        }
    }

    public Outcome<T> withWarning(Optional<String> warning) {
        return withWarnings(warning.stream().toList());
    }

    public Outcome<T> withWarnings(List<String> more) {
        return new Outcome<>(
                value,
                failure,
                detail,
                Stream.concat(warnings.stream(), more.stream()).toList());
    }

    /** Adds words to the line of a step that passed. */
    public Outcome<T> qualifiedBy(String words) {
        return failure.isPresent() ? this : new Outcome<>(value, failure, detail + words, warnings);
    }

    /** Present exactly if the step passed. */
    public Optional<T> value() {
        return value;
    }

    public Optional<LedgerException> failure() {
        return failure;
    }

    String detail() {
        return detail;
    }

    List<String> warnings() {
        return warnings;
    }
}
