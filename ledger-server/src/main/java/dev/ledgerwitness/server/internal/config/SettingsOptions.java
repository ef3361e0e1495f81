package dev.ledgerwitness.server.internal.config;

import dev.ledgerwitness.client.internal.cli.support.Context;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every server command. Flags override the environment, which overrides the file. */
public final class SettingsOptions {
    private static final String CONFIG_VARIABLE = Setting.ENVIRONMENT_PREFIX + "CONFIG";

    /** The variables that Kubernetes sets for a service named {@code ledger-server}. */
    private static final Pattern NOT_OURS =
            Pattern.compile(Setting.ENVIRONMENT_PREFIX + "(PORT|PORT_[0-9].*|SERVICE_.*)");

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

    public Settings load(Context context) {
        Settings defaults = Settings.defaults().with(Settings.DATA, context.path("data"));
        Settings settings = Optional.ofNullable(config)
                .or(() -> context.env(CONFIG_VARIABLE).map(context::path))
                .map(file -> ConfigFile.read(file, defaults))
                .orElse(defaults);
        for (Map.Entry<String, String> variable : new TreeMap<>(context.environment()).entrySet()) {
            String name = variable.getKey();
            if (name.startsWith(Setting.ENVIRONMENT_PREFIX) && !name.equals(CONFIG_VARIABLE) && !isForeign(variable)) {
                settings = override(settings, settingOf(name), variable.getValue(), name, context);
            }
        }
        settings = override(settings, Settings.DATA, data, "--data", context);
        return override(settings, Settings.ORIGIN, origin, "--origin", context);
    }

    /** A port number alone is a person's guess at a setting, which should not pass in silence. */
    private static boolean isForeign(Map.Entry<String, String> variable) {
        return NOT_OURS.matcher(variable.getKey()).matches()
                && (!variable.getKey().equals(Setting.ENVIRONMENT_PREFIX + "PORT")
                        || variable.getValue().contains("://"));
    }

    private static Setting<?> settingOf(String variable) {
        List<String> names = Settings.ALL.stream().map(Setting::environmentName).toList();
        if (!names.contains(variable)) {
            throw new FormatException("unknown environment variable " + Text.quote(variable) + "; did you mean "
                    + Spelling.nearest(variable, names) + "?");
        }
        return Settings.ALL.get(names.indexOf(variable));
    }

    /** Applies a value, if one was given. {@code source} is the flag or variable that a failure names. */
    public static Settings override(
            Settings settings, Setting<?> setting, @Nullable String text, String source, Context context) {
        try {
            return text == null ? settings : settings.withText(setting, text, context.directory());
        } catch (FormatException e) {
            throw e.at(source);
        }
    }
}
