package dev.ledgerwitness.client.internal.base.sigstore;

import dev.ledgerwitness.proofs.internal.Text;
import java.util.Objects;
import java.util.Optional;

/** Puts sigstore-java's exceptions in words. It throws unchecked ones too, and their messages quote the input. */
final class LibraryFailures {
    private static final int MAX_CHARS = 400;

    private LibraryFailures() {}

    static String reason(Throwable failure) {
        String own = Objects.requireNonNullElse(
                failure.getMessage(), failure.getClass().getSimpleName());
        String cause = Optional.ofNullable(failure.getCause())
                .map(Throwable::getMessage)
                .filter(message -> !own.contains(message))
                .map(message -> ": " + message)
                .orElse("");
        String all = (own + cause).replace('\n', ' ');
        return Text.printable(all.length() > MAX_CHARS ? all.substring(0, MAX_CHARS) + "..." : all);
    }
}
