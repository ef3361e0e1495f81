package dev.ledgerwitness.client.internal.pack;

import java.text.Normalizer;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds a signed name among those that are present, although a file system may have changed its Unicode form: macOS can
 * store an accented letter as the letter and then the accent.
 */
public final class Spellings {
    private final Set<String> present;
    private final Map<String, Set<String>> presentForms;
    private final Map<String, Set<String>> signedForms;

    Spellings(Collection<String> signed, Set<String> present) {
        this.present = present;
        boolean allThere = present.containsAll(signed);
        this.presentForms = byComposedForm(allThere ? Stream.empty() : withFolders(present));
        this.signedForms = byComposedForm(allThere ? Stream.empty() : signed.stream());
    }

    /** The name itself, or else its one other spelling, unless that or a folder around it could be taken for another. */
    Optional<String> find(String signed) {
        if (present.contains(signed)) {
            return Optional.of(signed);
        }
        return presentForms.getOrDefault(composed(signed), Set.of()).stream()
                .findFirst()
                .filter(found -> present.contains(found) && isSame(signed, found) && !collides(signed));
    }

    /** Whether the name is there in some spelling, and two names have come to be one. */
    boolean collides(String signed) {
        String form = composed(signed);
        return presentForms.containsKey(form)
                && (signedForms.getOrDefault(form, Set.of()).size() > 1
                        || withFolders(Set.of(form))
                                .anyMatch(path -> presentForms
                                                .getOrDefault(path, Set.of())
                                                .size()
                                        > 1));
    }

    /** Unicode also equates look-alikes, such as K and the Kelvin sign, but no file system turns a name into those. */
    static boolean isSame(String signed, String found) {
        return composed(signed).equals(composed(found))
                && found.codePoints()
                        .allMatch(c -> signed.indexOf(c) >= 0
                                || Normalizer.isNormalized(Character.toString(c), Normalizer.Form.NFC));
    }

    /** The names that differ from another only in their Unicode form. */
    public static List<String> colliding(Collection<String> names) {
        return byComposedForm(names.stream()).values().stream()
                .filter(forms -> forms.size() > 1)
                .flatMap(Set::stream)
                .sorted()
                .toList();
    }

    static String composed(String name) {
        return isAscii(name) ? name : Normalizer.normalize(name, Normalizer.Form.NFC);
    }

    /** What a file system that ignores case makes of a name. */
    static String folded(String name) {
        return composed(name.toLowerCase(Locale.ROOT).toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT));
    }

    private static boolean isAscii(String name) {
        return name.chars().allMatch(c -> c < 0x80);
    }

    private static Map<String, Set<String>> byComposedForm(Stream<String> names) {
        return names.collect(Collectors.groupingBy(Spellings::composed, Collectors.toSet()));
    }

    private static Stream<String> withFolders(Set<String> paths) {
        Set<String> all = new HashSet<>();
        for (String path : paths) {
            int end = path.length();
            while (end > 0 && all.add(path.substring(0, end))) {
                end = path.lastIndexOf('/', end - 1);
            }
        }
        return all.stream();
    }
}
