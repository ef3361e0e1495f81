package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.keys.lifecycle.ChangeWarnings;
import dev.ledgerwitness.client.internal.keys.lifecycle.OfflineStatements;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.RecoverySignature;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "approve",
        description = {
            "Show a succession in plain words, and add your recovery key's signature to its file.",
            "It needs no network. Whoever has the new master key will control the author, so confirm its fingerprint with the owner first."
        },
        footer = {
            "  ledger registry approve succession.json --dry-run",
            "  ledger registry approve succession.json --with ann"
        })
final class ApproveCommand extends JsonCommand {
    @Parameters(paramLabel = "FILE", description = "What ledger registry succeed --statement-out wrote.")
    Path file = Path.of("");

    @Option(
            names = "--with",
            paramLabel = "KEY",
            description = "Your recovery key: an id, a file, env:NAME or a key in a device.")
    Optional<String> key = Optional.empty();

    @Option(names = "--dry-run", description = "Only show the succession. It needs no key.")
    boolean dryRun;

    static RecoverySignature approval(SignedStatement succession, String ref, KeyStore keys) {
        return RecoverySignature.sign(
                (Statement.Succession) succession.statement(),
                keys.signingKey(ref).key());
    }

    @Override
    protected int run() {
        if (key.isEmpty() && !dryRun) {
            throw usage("give your recovery key with --with, or --dry-run to only read the succession");
        }
        SignedStatement signed = OfflineStatements.readSuccession(file);
        // Before the key is unlocked, so that a custodian who is asked for a passphrase has read it.
        Consumer<String> say = json ? console()::note : console()::line;
        StatementPhrases.terms((Statement.Succession) signed.statement()).forEach(say);
        List<String> warnings = ChangeWarnings.ofFirstKey(signed.statement(), Optional.empty()).stream()
                .toList();
        warnings.forEach(console()::warn);
        if (!dryRun) {
            signed = OfflineStatements.approve(file, approval(signed, key.orElseThrow(), KeyStore.of(context())));
        }
        List<Hash> signers = signed.recoverySignatures().stream()
                .map(RecoverySignature::fingerprint)
                .toList();
        say.accept("");
        say.accept("It is signed by " + Console.count(signers.size(), "recovery key", "recovery keys")
                + (signers.isEmpty() ? "." : ":"));
        signers.forEach(signer -> say.accept("  " + signer));
        say.accept(
                dryRun
                        ? "This was a dry run, and nothing was signed."
                        : "Your signature is in " + InputFiles.show(file)
                                + ", and nothing was sent. Give that file back to the owner.");
        if (json) {
            console()
                    .json(new JsonObject()
                            .put("type", signed.type())
                            .put("statement_sha256", signed.statement().id().hex())
                            .put(
                                    "statement",
                                    Json.parse(signed.bytes()).asObject().object("statement"))
                            .put("signed_by", Json.array(signers, signer -> Json.of(signer.hex())))
                            .put("dry_run", dryRun)
                            .put("file", file.toString())
                            .put("warnings", Json.array(warnings, Json::of)));
        }
        return ExitCode.OK;
    }
}
