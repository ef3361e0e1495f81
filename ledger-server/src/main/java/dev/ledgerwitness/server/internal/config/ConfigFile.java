package dev.ledgerwitness.server.internal.config;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/** Reads the YAML file. Values are taken as text, so YAML never guesses a type, and every failure has its line. */
public final class ConfigFile {
    private static final int MAX_BYTES = 1 << 20;

    /** What comes before a line's value: its indentation, and a name or a list's dash. */
    private static final Pattern LAYOUT = Pattern.compile("\\p{Zs}*+(?:-|[\\w.]++\\p{Zs}*+:)?\\p{Zs}*+");

    private final Path folder;
    private final Set<String> seen = new HashSet<>();
    private Settings settings;

    private ConfigFile(Settings settings, Path folder) {
        this.settings = settings;
        this.folder = folder;
    }

    public static Settings read(Path file, Settings beneath) {
        ConfigFile reader = new ConfigFile(beneath, file.resolveSibling(""));
        return InputFiles.parse(file, MAX_BYTES, bytes -> {
            compose(Text.decode(bytes)).ifPresent(root -> reader.section("", root));
            return reader.settings;
        });
    }

    private static Optional<Node> compose(String text) {
        String lines = text.lines().map(ConfigFile::withPlainSpaces).collect(Collectors.joining("\n"));
        try {
            return new Compose(LoadSettings.builder().build()).composeString(lines);
        } catch (MarkedYamlEngineException e) {
            throw new FormatException("not YAML: " + Text.printable(Objects.requireNonNullElse(e.getProblem(), "")))
                    .at(line(e.getProblemMark()));
        } catch (ReaderException e) {
            long line = 1
                    + lines.codePoints()
                            .takeWhile(c -> c != e.getCodePoint())
                            .filter(c -> c == '\n')
                            .count();
            throw new FormatException("not YAML: it has the control character "
                            + Text.quote(Character.toString(e.getCodePoint())))
                    .at("line " + line);
        } catch (YamlEngineException | StackOverflowError e) {
            throw new FormatException("not a config file: it is nested too deeply or repeats too much");
        }
    }

    /** Nobody can see a trailing tab, or a no-break space from a web page, yet YAML reads them as content. */
    private static String withPlainSpaces(String line) {
        int end = line.length();
        while (end > 0 && Text.isSpace(line.charAt(end - 1))) {
            end--;
        }
        Matcher layout = LAYOUT.matcher(line).region(0, end);
        int value = layout.lookingAt() ? layout.end() : 0;
        return line.substring(0, value).replaceAll("\\p{Zs}", " ") + line.substring(value, end);
    }

    private void section(String prefix, Node node) {
        if (isNull(node)) {
            return;
        }
        if (!(node instanceof MappingNode mapping)) {
            throw failure(
                    node,
                    "expected lines of the form \"name: value\", with a plain space after the colon"
                            + (prefix.isEmpty() ? "" : ", indented below " + prefix.substring(0, prefix.length() - 1)));
        }
        for (NodeTuple member : mapping.getValue()) {
            Node key = member.getKeyNode();
            String name = prefix + scalar(key, "a name");
            if (!seen.add(name)) {
                throw failure(key, Text.quote(name) + " is set twice");
            }
            if (Settings.ALL.stream().anyMatch(setting -> setting.name().startsWith(name + "."))) {
                section(name + ".", member.getValueNode());
            } else {
                set(at(key, () -> Settings.named(name)), member.getValueNode());
            }
        }
    }

    private void set(Setting<?> setting, Node node) {
        List<Node> items = setting.isList() && node instanceof SequenceNode list ? list.getValue() : List.of(node);
        String text = items.stream().map(item -> checked(setting, item)).collect(Collectors.joining());
        settings = settings.withText(setting, text, folder);
    }

    /** Reads an item alone, so that a failure has the item's own line. */
    private String checked(Setting<?> setting, Node node) {
        String text = (isNull(node) ? "" : scalar(node, "a single value for " + setting.name())) + "\n";
        try {
            Objects.requireNonNull(setting.read(text, folder));
            return text;
        } catch (FormatException e) {
            throw e.at(setting.name()).at(line(node.getStartMark()));
        }
    }

    private static boolean isNull(Node node) {
        return node.getTag().equals(Tag.NULL)
                || (node instanceof ScalarNode scalar
                        && scalar.isPlain()
                        && scalar.getValue().matches("~?"));
    }

    private static String scalar(Node node, String expected) {
        if (node instanceof ScalarNode scalar) {
            return scalar.getValue();
        }
        throw failure(node, "expected " + expected + ", found a " + (node instanceof MappingNode ? "section" : "list"));
    }

    private static <T> T at(Node node, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (FormatException e) {
            throw e.at(line(node.getStartMark()));
        }
    }

    private static FormatException failure(Node node, String message) {
        return new FormatException(message).at(line(node.getStartMark()));
    }

    private static String line(Optional<Mark> mark) {
        return "line " + (mark.map(Mark::getLine).orElse(0) + 1);
    }
}
