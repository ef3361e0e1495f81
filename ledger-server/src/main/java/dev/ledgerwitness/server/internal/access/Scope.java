package dev.ledgerwitness.server.internal.access;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One thing that a token allows. */
public enum Scope {
    PIN,
    ANCHOR,
    READ,
    RECOVERY;

    /** What a token has unless its scopes are named. The tokens of release 1.0 have these too. */
    public static final Set<Scope> DEFAULT = Set.of(PIN, ANCHOR, READ);

    public static Scope parse(String name) {
        return Stream.of(values())
                .filter(scope -> scope.wireName().equals(name))
                .findFirst()
                .orElseThrow(() -> new FormatException(
                        Text.quote(name) + " is not a scope; choose from " + show(Set.of(values()))));
    }

    public String wireName() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** As {@code --scope} takes them. */
    public static String show(Set<Scope> scopes) {
        return scopes.stream().sorted().map(Scope::wireName).collect(Collectors.joining(","));
    }

    public static Json json(Set<Scope> scopes) {
        return Json.array(scopes.stream().sorted().toList(), scope -> Json.of(scope.wireName()));
    }
}
