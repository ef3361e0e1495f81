package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.thirdparty.Export;
import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryExport;
import dev.ledgerwitness.client.internal.thirdparty.oatr.IssuerFileWriter;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "export",
        description = {
            "Write the log's authors as a trusted JSON file, or one of them as an issuer file.",
            "A trusted JSON file has no clock, so a key that only time cuts off covers no version there."
        },
        footer = {
            "  ledger registry export --output registry.json",
            "  ledger registry export --format issuer --author acme"
        })
final class ExportCommand extends JsonCommand {
    enum Format {
        TRUSTED,
        ISSUER
    }

    @Option(names = "--author", paramLabel = "ID|NAME", description = "Only this author. Repeatable.")
    List<String> authors = new ArrayList<>();

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "trusted (aion's; the default) or issuer (the Open Agent Trust Registry's).")
    Format format = Format.TRUSTED;

    @Option(names = "--output", paramLabel = "FILE", description = "Where to write. Default: standard output.")
    Optional<Path> output = Optional.empty();

    @Option(names = "--force", description = "Replace that file if it exists.")
    boolean force;

    @Mixin
    AuthorSource source = new AuthorSource();

    @Override
    protected int run() {
        if (format == Format.ISSUER && (authors.size() != 1 || source.file.isPresent())) {
            throw usage("an issuer file describes one author of the log; give one --author, and no --registry");
        }
        if (output.isPresent() && !force && Files.exists(output.get())) {
            throw usage(InputFiles.show(output.get()) + " already exists; add --force to replace it");
        }
        List<String> warnings = new ArrayList<>();
        List<Author> chosen =
                source.authors(context(), authors, burn -> warnings.add("a file cannot record that " + burn));
        Export written = format == Format.ISSUER
                ? IssuerFileWriter.write(chosen.get(0)).export()
                : RegistryExport.trusted(chosen);
        warnings.addAll(written.warnings());
        Export export = new Export(written.text(), warnings);
        export.warnings().forEach(console()::warn);
        if (output.isPresent()) {
            write(export, output.get(), chosen.size());
        } else if (json) {
            console().json(Json.parse(export.text()));
        } else {
            console().document(export.text());
        }
        return ExitCode.OK;
    }

    private void write(Export export, Path file, int count) {
        export.write(file);
        if (json) {
            console()
                    .json(new JsonObject()
                            .put("file", file.toString())
                            .put("authors", count)
                            .put("warnings", Json.array(export.warnings(), Json::of)));
        } else {
            console()
                    .line("Wrote " + Console.count(count, "author", "authors") + " to " + file
                            + ". It is a snapshot: a later revocation will not reach it.");
        }
    }
}
