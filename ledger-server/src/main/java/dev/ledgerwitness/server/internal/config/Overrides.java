package dev.ledgerwitness.server.internal.config;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Lays the environment and the command line over the settings of a file. */
public final class Overrides {
    /** Names the file of settings, and is not a setting itself. */
    public static final String CONFIG_VARIABLE = Setting.ENVIRONMENT_PREFIX + "CONFIG";

    /** The variables that Kubernetes sets for a service named {@code ledger-server}. */
    private static final Pattern NOT_OURS =
            Pattern.compile(Setting.ENVIRONMENT_PREFIX + "(PORT|PORT_[0-9].*|SERVICE_.*)");

    private Overrides() {}

    public static Settings fromEnvironment(Settings given, CommandContext context) {
        Settings settings = given;
        for (Map.Entry<String, String> variable : new TreeMap<>(context.environment()).entrySet()) {
            String name = variable.getKey();
            if (name.startsWith(Setting.ENVIRONMENT_PREFIX) && !name.equals(CONFIG_VARIABLE) && !isForeign(variable)) {
                settings = apply(settings, settingOf(name), variable.getValue(), name, context);
            }
        }
        return settings;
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
    public static Settings apply(
            Settings settings, Setting<?> setting, @Nullable String text, String source, CommandContext context) {
        try {
            return text == null ? settings : settings.withText(setting, text, context.directory());
        } catch (FormatException e) {
            throw e.at(source);
        }
    }
}
