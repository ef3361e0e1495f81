package dev.ledgerwitness.server.internal.config;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Suggests what a mistyped name was meant to be. */
final class Spelling {
    private static final int MAX_COMPARED = 100;

    private Spelling() {}

    /** The closest name. A key put in the wrong section counts as close to the right one. */
    static String nearest(String given, List<String> names) {
        String typed = given.substring(0, Math.min(given.length(), MAX_COMPARED));
        return Collections.min(
                names,
                Comparator.comparingInt(
                        name -> Math.min(distance(typed, name), 1 + distance(lastPart(typed), lastPart(name)))));
    }

    private static String lastPart(String name) {
        return name.substring(name.lastIndexOf('.') + 1);
    }

    /** Levenshtein distance, ignoring case. */
    private static int distance(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 0; i < from.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 0; j < to.length(); j++) {
                int replaced = diagonal + (from.regionMatches(true, i, to, j, 1) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.min(replaced, 1 + Math.min(row[j], diagonal));
            }
        }
        return row[to.length()];
    }
}
