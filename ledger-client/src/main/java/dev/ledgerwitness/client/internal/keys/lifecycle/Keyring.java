package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Finds keys by fingerprint: among those that were named, and then in the store. */
public final class Keyring {
    private final KeyStore store;
    private final Map<Hash, String> named = new LinkedHashMap<>();

    /** Each of {@code refs} is a key or a claim. */
    public Keyring(KeyStore store, List<String> refs) {
        this.store = store;
        refs.forEach(ref -> named.put(store.publicKey(ref).key().fingerprint(), ref));
    }

    Optional<String> find(Hash fingerprint) {
        return Optional.ofNullable(named.get(fingerprint))
                .or(() -> store.idOf(fingerprint)
                        .filter(id -> Files.exists(store.folder().privateFile(id))));
    }

    SigningKey signingKey(Hash fingerprint) {
        return store.signingKey(find(fingerprint).orElseThrow()).key();
    }

    /** The kid is the key's id, with the epoch's number behind it if the author has used that. */
    NewKey newKey(Epoch epoch, Set<String> usedKids) {
        String ref = find(epoch.fingerprint()).orElseThrow();
        String id = store.publicKey(ref).id();
        String kid = usedKids.contains(id) ? id + "-" + epoch.number() : id;
        return NewKey.from(store, ref, Optional.of(kid), Optional.empty());
    }
}
