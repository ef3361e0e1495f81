package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.server.internal.data.Signers;

/** What the commands print alike. */
final class CommandOutput {
    private CommandOutput() {}

    static JsonObject json(String origin, TreeHead tree) {
        return new JsonObject()
                .put("origin", origin)
                .put("size", tree.size())
                .put("root", tree.root().base64());
    }

    static String entries(long count) {
        return Console.count(count, "entry", "entries");
    }

    static JsonObject json(Signers signers) {
        return new JsonObject()
                .put("origin", signers.origin())
                .put(
                        "log_keys",
                        Json.array(
                                signers.logs(), signer -> Json.of(signer.key().toString())))
                .put(
                        "witness_keys",
                        Json.array(
                                signers.witnesses(),
                                signer -> Json.of(signer.key().toString())));
    }

    static void keys(Console console, Signers signers) {
        console.line("Log key, for the witness_for setting of its witnesses:");
        signers.logs().forEach(signer -> console.line("  " + signer.key()));
        console.line("Witness key, for the witnesses setting of the logs that it witnesses:");
        signers.witnesses().forEach(signer -> console.line("  " + signer.key()));
    }
}
