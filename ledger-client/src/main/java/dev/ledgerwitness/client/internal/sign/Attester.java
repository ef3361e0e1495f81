package dev.ledgerwitness.client.internal.sign;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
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

/** Runs the program that makes a pack's hardware evidence. Only a verifier judges what it prints. */
public final class Attester {
    private static final Duration DEADLINE = Duration.ofMinutes(2);
    private static final int OUTPUT_LIMIT = 128 * 1024;
    private static final int NOTES_LIMIT = 64 * 1024;

    /** How long the last notes of a program that has ended may take to arrive. */
    private static final Duration LAST_NOTES = Duration.ofSeconds(2);

    private Attester() {}

    /** Runs the program with no shell and no input, and passes its standard error on to ours. */
    public static JsonObject run(String command, Hash challenge) {
        return run(command, challenge, System.err::println);
    }

    /** @param notes gets each line of the program's standard error, made safe to print, on another thread */
    public static JsonObject run(String command, Hash challenge, Consumer<String> notes) {
        return run(command, challenge, notes, DEADLINE);
    }

    static JsonObject run(String command, Hash challenge, Consumer<String> notes, Duration deadline) {
        String name = "the attestation program " + Text.quote(command);
        Process process = start(command, challenge, name);
        long end = System.nanoTime() + deadline.toNanos();
        // A read from a pipe has no deadline, and the program's children can hold one open after it has ended.
        FutureTask<byte[]> output =
                new FutureTask<>(() -> process.getInputStream().readNBytes(OUTPUT_LIMIT + 1));
        inBackground(output);
        Thread relay = inBackground(() -> relay(process.getErrorStream(), notes));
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
            return evidence(printed, name);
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

    private static Process start(String command, Hash challenge, String name) {
        try {
            return new ProcessBuilder(command, challenge.hex()).start();
        } catch (IOException e) {
            String reason =
                    String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage());
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "cannot start " + name + ": "
                            + Text.printable(
                                    reason.replaceFirst("^error=\\d+, ", "").toLowerCase(Locale.ROOT))
                            + "; name one executable file, and put any arguments in a script",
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
        Thread thread = new Thread(task, "attester");
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    /** Reads to the end, so that the program never blocks, but passes on only the start. */
    private static void relay(InputStream errors, Consumer<String> notes) {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        Runnable flush = () -> {
            String text = line.toString(UTF_8).stripTrailing();
            line.reset();
            if (!text.isEmpty()) {
                notes.accept("attester: " + Text.printable(text));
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
                notes.accept("the rest of the attestation program's messages is left out");
                errors.transferTo(OutputStream.nullOutputStream());
            }
        } catch (IOException e) {
            flush.run();
        }
    }

    private static JsonObject evidence(byte[] printed, String name) {
        if (printed.length == 0) {
            throw new FormatException(name + " printed nothing; it must print the evidence as one JSON object");
        }
        try {
            JsonObject evidence = Json.parse(printed).asObject();
            if (evidence.string("type").isEmpty()) {
                throw new FormatException("type: it is empty");
            }
            return evidence;
        } catch (FormatException e) {
            throw e.at(name + " must print one JSON object that has a \"type\"");
        }
    }

    private static LedgerException unavailable(String message) {
        return new LedgerException(Code.KEY_UNAVAILABLE, message);
    }
}
