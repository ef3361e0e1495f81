package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.server.internal.data.Signers;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Writes the {@code tlog-policy} that clients of this log should hold. */
final class PolicyWriter {
    private PolicyWriter() {}

    static Policy of(List<NoteKey> logKeys, Signers signers, LogSettings settings, Optional<String> url) {
        List<String> lines = new ArrayList<>();
        logKeys.forEach(
                key -> lines.add("log " + key + url.map(prefix -> " " + prefix).orElse("")));
        define(lines, "own", own(signers, NoteKey.Type.ED25519_COSIGNATURE));
        // Listed, so that it is checked wherever it appears; not required, so that the operator can turn it off.
        define(lines, "own-ml-dsa", own(signers, NoteKey.Type.ML_DSA_44_COSIGNATURE));
        List<String> outside = new ArrayList<>();
        for (List<LogSettings.Witness> party : settings.parties()) {
            String name = party.get(0).key().name();
            // A bare word could be one of the names that this policy defines itself.
            outside.add(name.matches("[\\w-]+") ? "witness-" + name : name);
            define(
                    lines,
                    outside.get(outside.size() - 1),
                    party.stream()
                            .map(witness -> witness.key() + " " + witness.url())
                            .toList());
        }
        if (settings.quorum() > 0) {
            lines.add("group outside " + settings.quorum() + " " + String.join(" ", outside));
            lines.add("group own-and-outside all own outside");
        }
        lines.add(settings.quorum() > 0 ? "quorum own-and-outside" : "quorum own");
        return Policy.parse(String.join("\n", lines));
    }

    private static List<String> own(Signers signers, NoteKey.Type type) {
        return signers.keys().stream()
                .filter(key -> key.type() == type)
                .map(NoteKey::toString)
                .toList();
    }

    /** Defines a name as one witness, or as any one of its several keys. No key's own name has a plus. */
    private static void define(List<String> lines, String name, List<String> keys) {
        List<String> members = new ArrayList<>();
        for (String key : keys) {
            String member = keys.size() == 1 ? name : name + "+" + (members.size() + 1);
            members.add(member);
            lines.add("witness " + member + " " + key);
        }
        if (members.size() > 1) {
            lines.add("group " + name + " any " + String.join(" ", members));
        }
    }
}
