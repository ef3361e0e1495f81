package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "show",
        description = "Draw each author's epochs, and say what is due.",
        footer = {"  ledger registry show --author acme", "  ledger registry show --registry registry.json"})
final class ShowCommand extends JsonCommand {
    @Option(names = "--author", paramLabel = "ID|NAME", description = "Only this author. Repeatable.")
    List<String> authors = new ArrayList<>();

    @Mixin
    AuthorSource source = new AuthorSource();

    @Override
    protected int run() {
        List<AuthorView> views = source.authors(context(), authors).stream()
                .map(author -> source.view(author, context()))
                .toList();
        if (json) {
            console().json(new JsonObject().put("authors", Json.array(views, AuthorView::json)));
        } else if (views.isEmpty()) {
            console().line("No author is pinned yet; ledger registry pin adds one.");
        } else {
            views.stream()
                    .flatMap(view -> Stream.concat(Stream.of(""), view.lines().stream()))
                    .skip(1)
                    .forEachOrdered(console()::line);
        }
        return ExitCode.OK;
    }
}
