package dev.ledgerwitness.server.internal.journal;

import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.NoteKey;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The log's public keys, as the genesis and each claim list them. From it a new node learns whether it holds the right
 * keys, and which replaced ones its policy must keep.
 *
 * @param signing those of the process that wrote the record
 * @param known every key that has signed for the log, oldest first
 */
public record Roster(List<NoteKey> signing, List<NoteKey> known) {
    public Roster {
        signing = List.copyOf(signing);
        known = Stream.concat(known.stream(), signing.stream()).distinct().toList();
    }

    /** The kind of key of which {@code keys} has none that signs now. A key takes over only beside the one before it. */
    public Optional<NoteKey.Type> lackedBy(List<NoteKey> keys) {
        return Stream.of(NoteKey.Type.ED25519, NoteKey.Type.ED25519_COSIGNATURE, NoteKey.Type.ML_DSA_44_COSIGNATURE)
                .filter(type -> isOf(type, signing) && isOf(type, keys))
                .filter(type -> keys.stream().noneMatch(key -> key.type() == type && signing.contains(key)))
                .findFirst();
    }

    private static boolean isOf(NoteKey.Type type, List<NoteKey> keys) {
        return keys.stream().anyMatch(key -> key.type() == type);
    }

    static Roster read(JsonObject json) {
        return new Roster(
                json.list("signing", key -> NoteKey.parse(key.asString())),
                json.list("known", key -> NoteKey.parse(key.asString())));
    }

    JsonObject json() {
        return new JsonObject()
                .put("signing", Json.array(signing, key -> Json.of(key.toString())))
                .put("known", Json.array(known, key -> Json.of(key.toString())));
    }
}
