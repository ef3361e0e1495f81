package dev.ledgerwitness.client.internal.base.command;

import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import picocli.CommandLine.Option;

/** A command with {@code --json}. If it fails, the object that it prints has the {@code code} and {@code message}. */
public abstract class JsonCommand extends CliCommand {
    @Option(names = "--json", order = 999, description = "Print JSON on standard output.")
    protected boolean json;

    /** What {@code --json} prints for a failure. */
    protected JsonObject describe(LedgerException failure) {
        return new JsonObject().put("code", failure.code().wireName()).put("message", failure.getMessage());
    }
}
