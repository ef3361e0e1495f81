package dev.ledgerwitness.server.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Follows the relative links of README.md and docs/, in a checkout or an unpacked archive. It makes no request. */
public final class ManualLinks {
    private static final Pattern FENCED = Pattern.compile("(?ms)^ *```.*?^ *```$");
    private static final Pattern CODE = Pattern.compile("`[^`]*`");
    private static final Pattern LINK = Pattern.compile("]\\(([^)\\s]+)[^)]*\\)|(?m)^\\[[^]]+]: +(\\S+)");
    private static final Pattern HEADING = Pattern.compile("(?m)^#{1,6} +(.+)$");
    private static final Pattern ABSOLUTE = Pattern.compile("[a-z]+:.*");

    private ManualLinks() {}

    /** Each link that leads to no file below {@code root}, or to no heading, as {@code page: link}. */
    public static List<String> broken(Path root) throws IOException {
        Path top = root.toAbsolutePath().normalize();
        List<String> broken = new ArrayList<>();
        for (Path page : pages(top)) {
            for (String link : links(page)) {
                if (!leadsSomewhere(top, page, link)) {
                    broken.add(top.relativize(page) + ": " + link);
                }
            }
        }
        return broken;
    }

    private static List<Path> pages(Path root) throws IOException {
        try (Stream<Path> files = Files.walk(root.resolve("docs"))) {
            return Stream.concat(Stream.of(root.resolve("README.md")), files.sorted())
                    .filter(ManualLinks::isPage)
                    .toList();
        }
    }

    private static boolean isPage(Path file) {
        return file.toString().endsWith(".md");
    }

    private static String prose(Path page) throws IOException {
        return FENCED.matcher(Files.readString(page)).replaceAll("");
    }

    private static List<String> links(Path page) throws IOException {
        return LINK.matcher(CODE.matcher(prose(page)).replaceAll("code"))
                .results()
                .map(link -> link.group(1) == null ? link.group(2) : link.group(1))
                .filter(link -> !ABSOLUTE.matcher(link).matches())
                .toList();
    }

    private static boolean leadsSomewhere(Path root, Path page, String link) throws IOException {
        String[] parts = link.split("#", 2);
        Path target = parts[0].isEmpty() ? page : page.resolveSibling(parts[0]).normalize();
        if (!target.startsWith(root) || Files.notExists(target)) {
            return false;
        }
        return parts.length == 1 || (isPage(target) && anchors(target).contains(parts[1]));
    }

    /** As GitHub makes them: lower case, no punctuation, hyphens for spaces, and a number after a repeat. */
    private static Set<String> anchors(Path page) throws IOException {
        Set<String> anchors = new HashSet<>();
        for (MatchResult heading : HEADING.matcher(prose(page)).results().toList()) {
            String name = heading.group(1)
                    .strip()
                    .toLowerCase(Locale.ROOT)
                    .replaceAll("[^\\p{L}\\p{N}_ -]", "")
                    .replace(' ', '-');
            String unique = name;
            for (int repeat = 1; !anchors.add(unique); repeat++) {
                unique = name + "-" + repeat;
            }
        }
        return anchors;
    }
}
