package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.server.internal.repair.Progress;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** Reports progress on standard error every two seconds, so a short run says nothing. */
final class ProgressPrinter implements Progress {
    private static final long PERIOD = TimeUnit.SECONDS.toNanos(2);

    private final Console console;
    private final String verb;
    private final String things;
    private long next = System.nanoTime() + PERIOD;

    ProgressPrinter(Console console, String verb) {
        this(console, verb, "entries");
    }

    ProgressPrinter(Console console, String verb, String things) {
        this.things = things;
        this.console = console;
        this.verb = verb;
    }

    @Override
    public void reached(long done, long total) {
        if (System.nanoTime() - next >= 0) {
            next = System.nanoTime() + PERIOD;
            console.note(String.format(
                    Locale.ROOT, "%s %,d of %,d %s (%d%%)", verb, done, total, things, 100 * done / total));
        }
    }
}
