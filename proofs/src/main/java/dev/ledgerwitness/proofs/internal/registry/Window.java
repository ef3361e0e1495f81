package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.entry.Version;
import java.util.Optional;

/** The versions {@code [from, until)} that an epoch may sign. It can only narrow. */
public record Window(Version from, Optional<Version> until) {
    public static Window startingAt(Version from) {
        return new Window(from, Optional.empty());
    }

    public boolean contains(Version version) {
        return !version.isBelow(from) && until.map(version::isBelow).orElse(true);
    }

    public boolean isEmpty() {
        return !contains(from);
    }

    /** This window, ending at {@code limit} at the latest. */
    public Window endingBy(Version limit) {
        return until.isEmpty() || limit.isBelow(until.get()) ? new Window(from, Optional.of(limit)) : this;
    }

    @Override
    public String toString() {
        return "[" + from + ", " + until.map(Version::toString).orElse("∞") + ")";
    }
}
