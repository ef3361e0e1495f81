package dev.ledgerwitness.server.internal.log;

import java.util.List;
import java.util.Optional;

/** Some results, and where the rest start. */
public record Page<T, C>(List<T> items, Optional<C> next) {
    public Page {
        items = List.copyOf(items);
    }
}
