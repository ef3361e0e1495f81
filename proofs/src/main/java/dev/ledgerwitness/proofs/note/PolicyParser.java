package dev.ledgerwitness.proofs.note;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads one policy. */
final class PolicyParser {
    private static final String NONE = "none";
    private static final int MAX_DEFINITIONS = 256;
    private static final int LONGEST_SHOWN = 20;

    private final List<Policy.Log> logs = new ArrayList<>();
    private final List<Policy.Witness> witnesses = new ArrayList<>();
    private final Map<String, Quorum> defined = new HashMap<>();
    private final Set<String> grouped = new HashSet<>();
    private final Set<Hash> keys = new HashSet<>();
    private @Nullable String quorum;

    Policy parse(String text) {
        List<String> lines = text.lines().map(Text::trim).toList();
        for (int i = 0; i < lines.size(); i++) {
            try {
                line(lines.get(i));
            } catch (FormatException e) {
                throw e.at("line " + (i + 1));
            }
        }
        if (logs.isEmpty()) {
            throw new FormatException("the policy has no \"log\" line");
        }
        if (quorum == null) {
            throw new FormatException("the policy has no \"quorum\" line");
        }
        return new Policy(String.join("\n", lines) + "\n", logs, witnesses, Optional.ofNullable(defined.get(quorum)));
    }

    private void line(String line) {
        if (line.chars().anyMatch(c -> (c < ' ' && c != '\t') || c == 0x7F)) {
            throw new FormatException(Text.quote(line) + " has a control character");
        }
        if (line.isEmpty() || line.startsWith("#")) {
            return;
        }
        if (logs.size() + defined.size() >= MAX_DEFINITIONS) {
            throw new FormatException("a policy has at most " + MAX_DEFINITIONS + " logs, witnesses and groups");
        }
        List<String> words = List.of(line.split("[ \t]+"));
        switch (words.get(0)) {
            case "log" -> log(shaped(words, 2, 3, "log VKEY [URL]"));
            case "witness" -> witness(shaped(words, 3, 4, "witness NAME VKEY [URL]"));
            case "group" -> group(shaped(words, 4, Integer.MAX_VALUE, "group NAME all|any|K MEMBER..."));
            case "quorum" -> quorum(shaped(words, 2, 2, "quorum NAME").get(1));
            default ->
                throw new FormatException(
                        "expected log, witness, group or quorum, found " + unlessSecret(words.get(0)));
        }
    }

    /** A token or a key that was given in place of the policy is one long word. */
    private static String unlessSecret(String word) {
        return word.length() > LONGEST_SHOWN ? "a long word, not shown since it may be a secret" : Text.quote(word);
    }

    private static List<String> shaped(List<String> words, int least, int most, String shape) {
        if (words.size() < least || words.size() > most) {
            throw new FormatException("expected \"" + shape + "\", found " + words.size() + " words");
        }
        return words;
    }

    private void log(List<String> words) {
        NoteKey key = newKey(words.get(1));
        if (!logs.isEmpty() && !logs.get(0).key().name().equals(key.name())) {
            throw new FormatException("a policy trusts one origin, but " + Text.quote(key.name()) + " follows "
                    + Text.quote(logs.get(0).key().name()));
        }
        logs.add(new Policy.Log(key, words.stream().skip(2).findFirst()));
    }

    private void witness(List<String> words) {
        NoteKey key = newKey(words.get(2));
        if (key.type() == NoteKey.Type.ED25519) {
            throw new FormatException("the witness " + Text.quote(words.get(1))
                    + " has a log key (type 0x01); it needs a cosigning key (type 0x04 or 0x06)");
        }
        Policy.Witness witness =
                new Policy.Witness(words.get(1), key, words.stream().skip(3).findFirst());
        define(witness.name(), new Quorum.One(witness));
        witnesses.add(witness);
    }

    private void group(List<String> words) {
        List<Quorum> members = new ArrayList<>();
        for (String name : words.subList(3, words.size())) {
            members.add(lookUp(name));
            if (!grouped.add(name)) {
                throw new FormatException(Text.quote(name) + " is already in a group, and may count only once");
            }
        }
        long threshold = switch (words.get(2)) {
            case "any" -> 1;
            case "all" -> members.size();
            default -> Encodings.natural(words.get(2));
        };
        if (threshold < 1 || threshold > members.size()) {
            throw new FormatException("the threshold must be from 1 to " + members.size() + ", not " + threshold);
        }
        define(words.get(1), new Quorum.Group((int) threshold, List.copyOf(members)));
    }

    private void quorum(String name) {
        if (quorum != null) {
            throw new FormatException("a policy has exactly one \"quorum\" line");
        }
        if (!name.equals(NONE)) {
            lookUp(name);
        }
        quorum = name;
    }

    private NoteKey newKey(String vkey) {
        NoteKey key = NoteKey.parse(vkey);
        if (!keys.add(key.fingerprint())) {
            throw new FormatException("the key of " + Text.quote(key.name()) + " is listed twice");
        }
        return key;
    }

    private void define(String name, Quorum definition) {
        if (name.equals(NONE) || defined.putIfAbsent(name, definition) != null) {
            throw new FormatException("the name " + Text.quote(name) + " is already taken");
        }
    }

    private Quorum lookUp(String name) {
        Quorum definition = defined.get(name);
        if (definition == null) {
            throw new FormatException(Text.quote(name) + " is not a witness or group defined on an earlier line");
        }
        return definition;
    }
}
