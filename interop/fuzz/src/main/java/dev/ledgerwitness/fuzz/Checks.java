package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;

/** What every target asserts. */
public final class Checks {
    private Checks() {}

    /** The parser's result, unless it refuses. A refusal is a {@link LedgerException} that is safe to print. */
    public static <T> Optional<T> accepted(Supplier<T> parser) {
        try {
            return Optional.of(parser.get());
        } catch (LedgerException e) {
            requirePrintable(e.getMessage());
            return Optional.empty();
        }
    }

    public static boolean passes(Runnable check) {
        return accepted(() -> {
                    check.run();
                    return true;
                })
                .isPresent();
    }

    public static void requirePrintable(String text) {
        require(Text.printable(text).equals(text), "unsafe for a terminal: " + Text.printable(text));
    }

    public static void requireEqual(Object expected, Object actual, String what) {
        if (!Objects.deepEquals(expected, actual)) {
            throw new AssertionError(what + ": expected " + shown(expected) + ", found " + shown(actual));
        }
    }

    public static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new AssertionError(otherwise);
        }
    }

    private static String shown(Object value) {
        return Text.printable(value instanceof byte[] bytes ? new String(bytes, UTF_8) : value.toString());
    }
}
