package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.http.BearerToken;
import dev.ledgerwitness.client.internal.base.http.Credentials;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.repair.Restore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ledger-server restore}. */
@Command(
        name = "restore",
        description = {
            "Rebuild the database from backups and mirrors, and from whatever is sound in the present one.",
            "The log must be stopped, and its keys in place. Nothing changes unless the result reaches the newest checkpoint that the guard, the witnesses or any copy knows."
        },
        footer = "  ledger-server restore --from /mnt/backups/ledger --from https://mirror.example/ledger")
public final class RestoreCommand extends JsonCommand {
    @Mixin
    SettingsOptions options;

    @Option(
            names = {"--from", "--mirror"},
            paramLabel = "FOLDER|URL",
            description = "A backup, a mirror or a copy of a data directory. Repeat it for each.")
    List<String> from = new ArrayList<>();

    @Option(names = "--token-file", paramLabel = "FILE", description = "A bearer token for the copy that is a URL.")
    Optional<Path> tokenFile = Optional.empty();

    @Option(names = "--token-for", paramLabel = "URL", description = "Which copy gets the token, if several are URLs.")
    Optional<String> tokenFor = Optional.empty();

    @Option(
            names = "--assume-newest",
            description =
                    "Go on when the guard is lost or damaged. If the log ever signed a larger tree, this forks it.")
    boolean assumeNewest;

    @Override
    protected int run() {
        Settings settings = options.load(context());
        if (settings.cluster().isPresent()) {
            throw usage(
                    "a node of a cluster is not restored, as that could fork the log. Move its db folder aside and start it, and it rebuilds from the bucket");
        }
        List<String> places = from.stream()
                .map(place ->
                        place.contains("://") ? place : context().path(place).toString())
                .toList();
        Restore.Report report = Restore.run(
                settings.data(),
                settings.log(),
                new Restore.Request(
                        places,
                        assumeNewest,
                        new ProgressPrinter(console(), "Restored"),
                        console()::warn,
                        Http.forCommand(context().environment()).with(credentials())),
                context().clock());
        if (!settings.get(Settings.WITNESS_FOR).isEmpty()
                && Files.notExists(settings.data().resolve("witness"))) {
            console()
                    .warn(
                            "this server witnesses other logs, but witness/ is missing. If it ever cosigned for them it has"
                                    + " forgotten what, and could cosign a fork; run `ledger-server keys replace --only witness`");
        }
        if (json) {
            console()
                    .json(CommandOutput.json(report.origin(), report.tree())
                            .putText("replaced", report.replaced(), Path::toString));
        } else {
            console()
                    .line("Restored " + report.origin() + " in " + settings.data() + ": "
                            + CommandOutput.entries(report.tree().size()) + ". Start it with `ledger-server serve`.");
            report.replaced()
                    .ifPresent(old -> console()
                            .line("The former database is in " + old + "; delete it when you no longer want it."));
        }
        return ExitCode.OK;
    }

    /** Copies may be other people's, so the token is never sent to more than one, nor taken from the environment. */
    private Credentials credentials() {
        List<String> urls = from.stream()
                .filter(TileReader::isUrl)
                .filter(url -> tokenFor.map(named -> Urls.isSame(named, url)).orElse(true))
                .distinct()
                .toList();
        if (tokenFor.isPresent() && tokenFile.isEmpty()) {
            throw usage("--token-for needs the token itself; give it with --token-file");
        }
        if (tokenFile.isPresent() && urls.size() != 1) {
            throw usage(
                    "the token goes to one URL only; give that URL with --from, and if there are others, also with --token-for");
        }
        return new Credentials(
                urls.stream().findFirst().orElse(""),
                tokenFile.map(file -> BearerToken.read(file, BearerToken.allowsClearText(context()::env))),
                "name this copy with --from, and give its token with --token-file");
    }
}
