package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.cli.log.PolicyOption;
import dev.ledgerwitness.client.internal.keys.lifecycle.AuthorLookup;
import dev.ledgerwitness.client.internal.keys.lifecycle.Keyring;
import dev.ledgerwitness.client.internal.keys.lifecycle.RegistryFilePublisher;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "publish",
        description = {
            "Replay one author's history from a trusted JSON file into the log.",
            "Each key must sign for itself. Run it again to finish after a failure, or to add later changes."
        },
        footer = "  ledger registry publish --registry registry.json --author 50001 --name acme")
final class PublishCommand extends JsonCommand {
    @Option(names = "--registry", required = true, paramLabel = "FILE", description = "The trusted JSON file.")
    Path registry = Path.of("");

    @Option(names = "--author", required = true, paramLabel = "ID", description = "The author's number.")
    String author = "";

    @Option(names = "--name", paramLabel = "NAME", description = "A unique name for the author in the log.")
    Optional<String> name = Optional.empty();

    @Option(names = "--master-key", paramLabel = "KEY", description = "The master key, if it is not in your store.")
    Optional<String> masterKey = Optional.empty();

    @Option(
            names = "--key",
            paramLabel = "KEY",
            description = "An epoch's key that is not in your store, or its claim. Repeatable.")
    List<String> keys = new ArrayList<>();

    @Mixin
    GraceOptions grace = new GraceOptions();

    @Option(
            names = "--dry-run",
            order = 50,
            description = "Send nothing. List the statements, and the anchored packs that they would invalidate.")
    boolean dryRun;

    @Mixin
    PolicyOption policyOption = new PolicyOption();

    @Override
    protected int run() {
        Author source = AuthorLookup.require(RegistryFile.read(registry), author);
        KeyStore store = KeyStore.of(context());
        masterKey.ifPresent(
                ref -> AuthorLookup.requireMaster(source, store.publicKey(ref).key()));
        Keyring keyring = new Keyring(
                store, Stream.concat(keys.stream(), masterKey.stream()).toList());
        RegistryFilePublisher.Terms terms = new RegistryFilePublisher.Terms(name, grace.value());
        List<JsonObject> steps = new ArrayList<>();
        try (LogClient log = policyOption.in(context()).requireLog()) {
            RegistryFilePublisher publication = RegistryFilePublisher.plan(source, terms, keyring, log);
            if (dryRun) {
                publication.statements().forEach(statement -> steps.add(step(statement, Optional.empty())));
            } else {
                publication.run(
                        log,
                        (statement, logged) -> steps.add(
                                step(statement, Optional.of(logged.leaf().index()))));
            }
            if (!json && (steps.isEmpty() || !dryRun)) {
                console().line("The log has all that " + registry + " says of " + source.label() + ".");
            }
            new ChangeReport(console(), json, false)
                    .with(result -> result.put("author", source.id().toString())
                            .put("statements", Json.array(steps, step -> step)))
                    .published(publication, dryRun, log);
        }
        return ExitCode.OK;
    }

    private JsonObject step(Statement statement, Optional<Long> index) {
        if (!json) {
            String what = StatementPhrases.of(statement, "author " + statement.author(), true);
            console()
                    .line(index.map(at -> "Logged " + what + ", as entry " + at).orElse("Would log " + what) + ".");
        }
        if (statement instanceof Statement.Revocation revocation) {
            console()
                    .warn("once epoch " + revocation.epoch() + " is revoked in the log, the packs that it signed can no"
                            + " longer be anchored; those that are not anchored yet need ledger resign");
        }
        return new JsonObject()
                .put("type", statement.type())
                .put("statement_sha256", statement.id().hex())
                .putJson("index", index, Json::of);
    }
}
