package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.keys.lifecycle.ResolvedKey;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "resolve",
        description = "Say which key stands for an author at a version. Exits with 1 if none does.",
        footer = "  ledger registry resolve --author 50001 --version 9 --registry registry.json")
final class ResolveCommand extends JsonCommand {
    @Option(names = "--author", required = true, paramLabel = "ID|NAME", description = "The author.")
    String name = "";

    @Option(names = "--version", required = true, paramLabel = "V", description = "A pack's version.")
    Version version = Version.ZERO;

    @Mixin
    AuthorSource source = new AuthorSource();

    @Override
    protected int run() {
        Author author = source.authors(context(), List.of(name)).get(0);
        AuthorView view = source.view(author, context());
        List<ResolvedKey> keys = source.file.isPresent()
                ? List.of(ResolvedKey.inFile(author, version))
                : ResolvedKey.inLog(author, version, context().clock().instant());
        if (json) {
            console()
                    .json(new JsonObject()
                            .put("author", author.id().toString())
                            .put("version", version.toString())
                            .put(
                                    "epochs",
                                    Json.array(
                                            keys,
                                            key -> view.json(key.epoch())
                                                    .put("can_sign", key.ended().isEmpty()))));
            return ExitCode.OK;
        }
        for (ResolvedKey key : keys) {
            console().line(view.headline(key.epoch()));
            AuthorView.key(key.epoch()).forEach(line -> console().line("  " + line));
            key.ended().ifPresent(cause -> console().line("  only for packs that it anchored in time: " + cause));
        }
        return ExitCode.OK;
    }
}
