package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.server.internal.config.ConfigFile;
import dev.ledgerwitness.server.internal.config.Overrides;
import dev.ledgerwitness.server.internal.config.Settings;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every server command. Flags override the environment, which overrides the file. */
public final class SettingsOptions {

    @Option(names = "--config", paramLabel = "FILE", description = "A YAML file of settings.")
    private @Nullable Path config;

    @Option(names = "--data", paramLabel = "DIR", description = "The data directory. Default: ./data")
    private @Nullable String data;

    @Option(
            names = "--origin",
            paramLabel = "NAME",
            description =
                    "The log's permanent, unique name, such as log.example/releases. A new log's default: a random one")
    private @Nullable String origin;

    public Settings load(CommandContext context) {
        Settings defaults = Settings.defaults().with(Settings.DATA, context.path("data"));
        Settings settings = Optional.ofNullable(config)
                .or(() -> context.env(Overrides.CONFIG_VARIABLE).map(context::path))
                .map(file -> ConfigFile.read(file, defaults))
                .orElse(defaults);
        settings = Overrides.fromEnvironment(settings, context);
        settings = Overrides.apply(settings, Settings.DATA, data, "--data", context);
        return Overrides.apply(settings, Settings.ORIGIN, origin, "--origin", context);
    }
}
