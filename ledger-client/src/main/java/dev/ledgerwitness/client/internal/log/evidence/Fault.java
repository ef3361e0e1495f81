package dev.ledgerwitness.client.internal.log.evidence;

import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Something that an honest log never signs.
 *
 * @param indexes the entries that show it, the one at fault last; empty for a fault between checkpoints
 */
public record Fault(Kind kind, List<Long> indexes, String message) {
    /** The wire names are permanent. */
    public enum Kind {
        FORKED,
        SHRANK,
        MALFORMED_ENTRY,
        WRONG_INDEX,
        BROKEN_KEY_CHAIN,
        BACKDATED_ENTRY,
        POSTDATED_ENTRY,
        REFUSED_STATEMENT,
        INADMISSIBLE_ANCHOR;

        public String wireName() {
            return name().toLowerCase(Locale.ROOT);
        }

        /** Whether this is a fault in any log, and not only in one that follows the rules of Ledger Witness. */
        public boolean isOfTheTree() {
            return this == FORKED;
        }

        /** Whether it takes every earlier key entry to show this. */
        public boolean needsKeyHistory() {
            return this == REFUSED_STATEMENT || this == INADMISSIBLE_ANCHOR;
        }
    }

    public Fault {
        indexes = List.copyOf(indexes);
    }

    /** The entry at fault. */
    public Optional<Long> index() {
        return indexes.isEmpty() ? Optional.empty() : Optional.of(indexes.get(indexes.size() - 1));
    }
}
