package dev.ledgerwitness.server.internal.config;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One setting: its name in the file, its default, and how its text is read.
 *
 * @param reader takes the text, and the folder that a relative path in it starts from
 */
public record Setting<T>(String name, T fallback, boolean isList, BiFunction<String, Path, T> reader) {
    static final String ENVIRONMENT_PREFIX = "LEDGER_SERVER_";

    static <T> Setting<T> of(String name, String fallback, Function<String, T> reader) {
        return new Setting<>(name, reader.apply(fallback), false, (text, base) -> reader.apply(text));
    }

    static <T> Setting<Optional<T>> optional(String name, Function<String, T> reader) {
        return new Setting<>(name, Optional.empty(), false, (text, base) -> Optional.of(reader.apply(text)));
    }

    static Setting<Optional<Path>> optionalPath(String name) {
        return new Setting<>(
                name, Optional.empty(), false, (text, base) -> Optional.of(SettingParsers.path(text, base)));
    }

    /** Items are on lines of their own or, where there is just one line, between commas. */
    static <T> Setting<List<T>> list(String name, BiFunction<String, Path, T> reader) {
        return new Setting<>(
                name,
                List.of(),
                true,
                (text, base) -> Stream.of(text.split(text.contains("\n") ? "\n" : ","))
                        .map(Text::trim)
                        .filter(item -> !item.isEmpty())
                        .map(item -> reader.apply(item, base))
                        .toList());
    }

    String environmentName() {
        return ENVIRONMENT_PREFIX + name.toUpperCase(Locale.ROOT).replace('.', '_');
    }

    T read(String text, Path base) {
        String value = Text.trim(text);
        if (isList) {
            return reader.apply(text, base);
        }
        if (value.isEmpty()) {
            throw new FormatException("it has no value; give one, or leave it out");
        }
        return reader.apply(value, base);
    }
}
