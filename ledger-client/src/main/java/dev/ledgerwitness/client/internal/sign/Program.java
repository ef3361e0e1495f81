package dev.ledgerwitness.client.internal.sign;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/**
 * Another program that signing needs. It runs with no shell and no input, under a deadline.
 *
 * @param name for messages
 * @param advice what to do if it does not start
 * @param notes gets each line of its standard error, made safe to print, on another thread
 */
record Program(String name, String advice, Duration deadline, Consumer<String> notes) {
    private static final int OUTPUT_LIMIT = 128 << 10;
    private static final int NOTES_LIMIT = 64 << 10;

    /** How long the last notes of a program that has ended may take to arrive. */
    private static final Duration LAST_NOTES = Duration.ofSeconds(2);

    /** Returns what it printed. Fails with {@code key_unavailable} unless it succeeds in time. */
    byte[] run(ProcessBuilder command) {
        Process process = start(command);
        long end = System.nanoTime() + deadline.toNanos();
        // A read from a pipe has no deadline, and the program's children can hold one open after it has ended.
        FutureTask<byte[]> output =
                new FutureTask<>(() -> process.getInputStream().readNBytes(OUTPUT_LIMIT + 1));
        inBackground(output);
        Thread relay = inBackground(() -> relay(process.getErrorStream()));
        try {
            process.getOutputStream().close();
            byte[] printed = output.get(end - System.nanoTime(), TimeUnit.NANOSECONDS);
            if (printed.length > OUTPUT_LIMIT) {
                throw FormatException.tooLarge("the output of " + name, OUTPUT_LIMIT);
            } else if (!process.waitFor(end - System.nanoTime(), TimeUnit.NANOSECONDS)) {
                throw new TimeoutException();
            }
            relay.join(LAST_NOTES.toMillis());
            if (process.exitValue() != 0) {
                throw unavailable(name + " failed with exit status " + process.exitValue());
            }
            return printed;
        } catch (TimeoutException e) {
            throw unavailable(name + " did not finish within " + Durations.format(deadline) + ", and was stopped");
        } catch (IOException | ExecutionException e) {
            throw unavailable("the output of " + name + " could not be read");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unavailable("the wait for " + name + " was interrupted");
        } finally {
            stop(process);
        }
    }

    private Process start(ProcessBuilder command) {
        try {
            return command.start();
        } catch (IOException e) {
            String reason =
                    String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage());
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "cannot start " + name + ": "
                            + Text.printable(
                                    reason.replaceFirst("^error=\\d+, ", "").toLowerCase(Locale.ROOT)) + "; " + advice,
                    e);
        }
    }

    private static void stop(Process process) {
        if (process.isAlive()) {
            List<ProcessHandle> descendants = process.descendants().toList();
            // Unlike the process itself, its handle does not wait for the streams' readers.
            process.toHandle().destroyForcibly();
            descendants.forEach(ProcessHandle::destroyForcibly);
        }
    }

    private static Thread inBackground(Runnable task) {
        Thread thread = new Thread(task, "program-output");
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    /** Reads to the end, so that the program never blocks, but passes on only the start. */
    private void relay(InputStream errors) {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        Runnable flush = () -> {
            String text = line.toString(UTF_8).stripTrailing();
            line.reset();
            if (!text.isEmpty()) {
                notes.accept(Text.printable(text));
            }
        };
        try (errors) {
            int next = errors.read();
            for (int count = 0; next >= 0 && count < NOTES_LIMIT; count++, next = errors.read()) {
                if (next == '\n') {
                    flush.run();
                } else {
                    line.write(next);
                }
            }
            flush.run();
            if (next >= 0) {
                notes.accept("the rest of its messages is left out");
                errors.transferTo(OutputStream.nullOutputStream());
            }
        } catch (IOException e) {
            flush.run();
        }
    }

    private static LedgerException unavailable(String message) {
        return new LedgerException(Code.KEY_UNAVAILABLE, message);
    }
}
