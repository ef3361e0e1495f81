package dev.ledgerwitness.client.internal.pack;

import java.util.List;
import java.util.Optional;

/**
 * The names of a pack's parts, within the folder that holds its manifest.
 *
 * @param file present if the pack is that one file, and not the folder
 */
public record PackLayout(Optional<String> file, String manifest, String proof) {
    public static final PackLayout FOLDER =
            new PackLayout(Optional.empty(), "pack_manifest.json", "_unsigned/ledger.tlog-proof");

    static final String UNSIGNED = "_unsigned";
    static final String MANIFEST_SUFFIX = ".manifest.json";
    static final String PROOF_SUFFIX = ".tlog-proof";
    static final String BUNDLE_SUFFIX = ".sigstore.json";

    static PackLayout ofFile(String name) {
        return new PackLayout(Optional.of(name), name + MANIFEST_SUFFIX, name + PROOF_SUFFIX);
    }

    /** The pack that a manifest of this name would belong to. */
    static Optional<PackLayout> ofManifest(String name) {
        if (name.equals(FOLDER.manifest)) {
            return Optional.of(FOLDER);
        }
        return name.endsWith(MANIFEST_SUFFIX) && !name.equals(MANIFEST_SUFFIX)
                ? Optional.of(ofFile(name.substring(0, name.length() - MANIFEST_SUFFIX.length())))
                : Optional.empty();
    }

    public List<String> sidecars() {
        return List.of(manifest, proof);
    }
}
