package dev.ledgerwitness.client.internal.pack;

import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * The patterns by which a signer leaves things out. They read like those of a {@code .gitignore} that uses only {@code *},
 * {@code ?} and {@code **}. They are part of the format, so they mean the same on every system, and since they come from
 * strangers no pattern can make matching take exponential time.
 */
public final class Exclusions {
    public static final Exclusions NONE = new Exclusions(List.of());

    private record Glob(List<String> parts, boolean foldersOnly) {}

    private final List<Glob> globs;

    public Exclusions(List<String> patterns) {
        this.globs = patterns.stream().map(Exclusions::parse).toList();
    }

    private static Glob parse(String pattern) {
        boolean foldersOnly = pattern.endsWith("/");
        String body = Spellings.composed(foldersOnly ? pattern.substring(0, pattern.length() - 1) : pattern);
        String rooted = body.startsWith("/") ? body.substring(1) : body.contains("/") ? body : "**/" + body;
        return new Glob(List.of(rooted.split("/", -1)), foldersOnly);
    }

    /**
     * The outermost folder around a path that a pattern matches, or else the path itself if one matches that. A folder has
     * a final slash, both ways.
     */
    public Optional<String> covering(String path) {
        if (globs.isEmpty()) {
            return Optional.empty();
        }
        boolean isFolder = path.endsWith("/");
        List<String> names =
                List.of(path.substring(0, path.length() - (isFolder ? 1 : 0)).split("/", -1));
        List<String> composed = names.stream().map(Spellings::composed).toList();
        return globs.stream()
                .flatMap(glob -> depthOfMatch(glob, composed, isFolder).stream())
                .min(Comparator.naturalOrder())
                .map(depth -> depth == names.size() ? path : String.join("/", names.subList(0, depth)) + "/");
    }

    private static Optional<Integer> depthOfMatch(Glob glob, List<String> names, boolean isFolder) {
        int last = glob.parts().size() - 1;
        // Bit i is set while part i could match the next name.
        BitSet open = new BitSet();
        open.set(0);
        for (int depth = 1; depth <= names.size(); depth++) {
            BitSet next = new BitSet();
            for (int i = open.nextSetBit(0); i >= 0 && i <= last; i = open.nextSetBit(i + 1)) {
                if (i < last && glob.parts().get(i).equals("**")) {
                    open.set(i + 1);
                    next.set(i);
                } else if (matches(glob.parts().get(i), names.get(depth - 1))) {
                    next.set(i + 1);
                }
            }
            if (next.get(last + 1) && (!glob.foldersOnly() || isFolder || depth < names.size())) {
                return Optional.of(depth);
            }
            open = next;
        }
        return Optional.empty();
    }

    /** On a mismatch, only the latest star needs to take one more character. */
    private static boolean matches(String pattern, String name) {
        int p = 0;
        int n = 0;
        int afterStar = -1;
        int resume = 0;
        while (n < name.length()) {
            int wanted = p < pattern.length() ? pattern.codePointAt(p) : -1;
            if (wanted == '*') {
                afterStar = ++p;
                resume = n;
            } else if (wanted == '?' || wanted == name.codePointAt(n)) {
                p += Character.charCount(wanted);
                n = name.offsetByCodePoints(n, 1);
            } else if (afterStar >= 0) {
                p = afterStar;
                resume = name.offsetByCodePoints(resume, 1);
                n = resume;
            } else {
                return false;
            }
        }
        return pattern.substring(p).chars().allMatch(c -> c == '*');
    }
}
