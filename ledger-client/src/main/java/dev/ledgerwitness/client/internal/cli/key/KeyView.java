package dev.ledgerwitness.client.internal.cli.key;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;

/** What the commands say about a key. It holds nothing secret. */
record KeyView(
        String id,
        PublicKey key,
        Optional<Path> privateFile,
        Optional<Path> publicFile,
        boolean encrypted,
        Optional<String> device) {
    static KeyView stored(KeyStore store, String id, PublicKey key) {
        return new KeyView(
                id,
                key,
                Optional.of(store.folder().privateFile(id)).filter(Files::exists),
                Optional.of(store.folder().publicFile(id)).filter(Files::exists),
                store.folder().isEncrypted(id),
                store.device(id));
    }

    JsonObject toJson() {
        return new JsonObject()
                .put("id", id)
                .put("fingerprint", key.fingerprint().hex())
                .put("public_key", key.base64())
                .putText("private_file", privateFile, Path::toString)
                .putText("public_file", publicFile, Path::toString)
                .putJson("encrypted", privateFile, file -> encrypted ? Json.Literal.TRUE : Json.Literal.FALSE)
                .putText("device", device, Function.identity());
    }

    void print(Console console, boolean json) {
        if (json) {
            console.json(toJson());
            return;
        }
        console.line("id            " + id);
        console.line("fingerprint   " + key.fingerprint());
        console.line("public key    " + key.base64());
        device.ifPresent(reference -> console.line("device        " + reference));
        privateFile
                .filter(file -> device.isEmpty())
                .ifPresent(file -> console.line("private file  " + file + (encrypted ? " (encrypted)" : "")));
        publicFile.ifPresent(file -> console.line("public file   " + file));
    }
}
