package dev.ledgerwitness.client.internal.cli.sign;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import java.time.Clock;
import java.util.Locale;

/** Shows on a terminal how far hashing has got, once it has taken long enough to wonder. Closing erases it. */
public final class ProgressBar implements HashProgress, AutoCloseable {
    private static final long FIRST_AFTER_MILLIS = 500;
    private static final long EVERY_MILLIS = 100;
    private static final int WIDTH = 24;
    private static final int MIB = 20;

    private final Console console;
    private final Clock clock;
    private long total;
    private long done;
    private long due;
    private boolean shown;

    public ProgressBar(CommandContext context) {
        this.console = context.console();
        this.clock = context.clock();
    }

    /** Checks a pack, with a bar. */
    static IntactPack check(PackLocation location, CommandContext context) {
        try (ProgressBar bar = new ProgressBar(context)) {
            return IntactPack.check(location, bar);
        }
    }

    @Override
    public synchronized void expect(long bytes) {
        total += bytes;
        due = clock.millis() + FIRST_AFTER_MILLIS;
    }

    @Override
    public synchronized void advance(long bytes) {
        done += bytes;
        long now = clock.millis();
        if (done >= total) {
            close();
        } else if (now >= due) {
            due = now + EVERY_MILLIS;
            shown = true;
            int filled = (int) (WIDTH * (double) done / total);
            console.status(String.format(
                    Locale.ROOT,
                    "Hashing [%s%s] %3d%%  %,d of %,d MiB",
                    "#".repeat(filled),
                    " ".repeat(WIDTH - filled),
                    (int) (100.0 * done / total),
                    done >> MIB,
                    total >> MIB));
        }
    }

    @Override
    public synchronized void close() {
        if (shown) {
            shown = false;
            console.status("");
        }
    }
}
