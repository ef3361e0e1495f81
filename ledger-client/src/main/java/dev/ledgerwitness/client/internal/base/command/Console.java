package dev.ledgerwitness.client.internal.base.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;

/** A command's two streams. Each call writes one line, and no text in it can start another or steer the terminal. */
public final class Console {
    private static final Pattern BARE_WORD = Pattern.compile("[A-Za-z0-9_./:=@%+,-]+");

    private final PrintStream out;
    private final PrintStream err;
    private final BooleanSupplier errIsTerminal;

    public Console(PrintStream out, PrintStream err) {
        this(out, err, () -> false);
    }

    public Console(PrintStream out, PrintStream err, BooleanSupplier errIsTerminal) {
        this.errIsTerminal = errIsTerminal;
        this.out = out;
        this.err = err;
    }

    /** A result, on standard output. */
    public void line(String text) {
        out.print(Text.printable(text) + "\n");
    }

    public void json(Json value) {
        line(value.compact());
    }

    /** Fails if any result so far was lost, as to a full disk or a closed pipe, which a stream keeps quiet about. */
    public void requireWritten() {
        if (out.checkError()) {
            throw new LedgerException(
                    Code.UNREADABLE, "cannot write to standard output; it is closed, or its disk is full");
        }
    }

    /** A whole document of our own making, such as a registry file, on standard output. */
    public void document(String text) {
        out.print(text);
    }

    /** Progress or advice, on standard error. */
    public void note(String text) {
        err.print(Text.printable(text) + "\n");
    }

    /** On a terminal, a line that the next call overwrites; the empty text erases it. Elsewhere, nothing. */
    public void status(String text) {
        if (errIsTerminal.getAsBoolean()) {
            err.print("\r" + Text.printable(text) + "\033[K");
            err.flush();
        }
    }

    public void warn(String text) {
        note("warning: " + text);
    }

    public void error(LedgerException failure) {
        note("error: " + failure.getMessage() + " [" + failure.code().wireName() + "]");
    }

    PrintWriter outWriter() {
        return new PrintWriter(out, true, UTF_8);
    }

    PrintWriter errWriter() {
        return new PrintWriter(err, true, UTF_8);
    }

    /** One argument of a command that the user may paste into a POSIX shell. */
    public static String shellWord(Object value) {
        String word = value.toString();
        return BARE_WORD.matcher(word).matches() ? word : "'" + word.replace("'", "'\\''") + "'";
    }

    /** {@code 1 file}, {@code 2 files}. */
    public static String count(long count, String one, String many) {
        return count + " " + (count == 1 ? one : many);
    }
}
