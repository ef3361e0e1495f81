package dev.ledgerwitness.client.internal.pack;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Something that a program left in a folder unasked. It gets no pardon, since anything can be given such a name.
 *
 * @param path the file, or the folder around it
 */
public record Litter(String path, String source) {
    /** The names under which version-control systems keep their own records. */
    public static final List<String> VERSION_CONTROL = List.of(".git", ".hg", ".svn", ".bzr", ".jj");

    private static final List<Map.Entry<String, Exclusions>> KINDS = List.of(
            Map.entry("version control", new Exclusions(VERSION_CONTROL)),
            Map.entry("macOS", new Exclusions(List.of(".DS_Store", "._*", "__MACOSX/"))),
            Map.entry("Windows", new Exclusions(List.of("Thumbs.db", "desktop.ini", "*:Zone.Identifier"))),
            Map.entry("Python", new Exclusions(List.of("__pycache__/"))),
            Map.entry("an editor", new Exclusions(List.of("*~", ".*.swp"))));

    public static Optional<Litter> of(String path) {
        return KINDS.stream()
                .flatMap(kind -> kind.getValue().covering(path).map(root -> new Litter(root, kind.getKey())).stream())
                .findFirst();
    }

    String remark() {
        return " (it looks like litter from " + source + "; remove it)";
    }
}
