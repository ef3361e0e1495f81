package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.server.internal.data.Signers;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Writes the {@code tlog-policy} that clients of this log should hold. */
final class Policies {
    private Policies() {}

    static Policy of(List<NoteKey> logKeys, Signers signers, LogSettings settings, Optional<String> url) {
        List<String> lines = new ArrayList<>();
        logKeys.forEach(
                key -> lines.add("log " + key + url.map(prefix -> " " + prefix).orElse("")));
        List<String> own = own(lines, "own", signers, NoteKey.Type.ED25519_COSIGNATURE);
        // Listed, so that it is checked wherever it appears; not required, so that the operator can turn it off.
        own(lines, "own-ml-dsa", signers, NoteKey.Type.ML_DSA_44_COSIGNATURE);
        List<String> outside = new ArrayList<>();
        for (LogSettings.Witness witness : settings.witnesses()) {
            String name = witness.key().name();
            boolean usable = name.contains(".") || name.contains("/");
            outside.add(usable && !outside.contains(name) ? name : "witness-" + (outside.size() + 1));
            lines.add("witness " + outside.get(outside.size() - 1) + " " + witness.key() + " " + witness.url());
        }
        if (own.size() > 1) {
            lines.add("group own any " + String.join(" ", own));
        }
        if (settings.quorum() > 0) {
            lines.add("group outside " + settings.quorum() + " " + String.join(" ", outside));
            lines.add("group own-and-outside all own outside");
        }
        lines.add(settings.quorum() > 0 ? "quorum own-and-outside" : "quorum own");
        return Policy.parse(String.join("\n", lines));
    }

    private static List<String> own(List<String> lines, String name, Signers signers, NoteKey.Type type) {
        List<NoteKey> keys =
                signers.keys().stream().filter(key -> key.type() == type).toList();
        List<String> names = new ArrayList<>();
        for (NoteKey key : keys) {
            names.add(keys.size() == 1 ? name : name + "-" + (names.size() + 1));
            lines.add("witness " + names.get(names.size() - 1) + " " + key);
        }
        return names;
    }
}
