package dev.ledgerwitness.client.internal.sign;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Duration;
import java.util.function.Consumer;

/** Runs the program that makes a pack's hardware evidence. Only a verifier judges what it prints. */
public final class Attester {
    private static final Duration DEADLINE = Duration.ofMinutes(2);

    private Attester() {}

    /** @param notes gets each line of the program's standard error, made safe to print, on another thread */
    public static JsonObject run(String command, Hash challenge, Consumer<String> notes) {
        return run(command, challenge, notes, DEADLINE);
    }

    static JsonObject run(String command, Hash challenge, Consumer<String> notes, Duration deadline) {
        String name = "the attestation program " + Text.quote(command);
        Program program = new Program(
                name,
                "name one executable file, and put any arguments in a script",
                deadline,
                line -> notes.accept("attester: " + line));
        byte[] printed = program.run(new ProcessBuilder(command, challenge.hex()));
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
}
