package dev.ledgerwitness.client.internal.sign;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.pack.AssayTerms;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;

/** A new manifest for a pack, which is not on disk until it is saved. */
public record SignedPack(PackLocation location, VerifiedManifest manifest) {
    /** Fails if a new manifest there could never be verified, or would replace something that is not ours. */
    public static void requireSignable(PackLocation location) {
        requireNoManifestOfAnother(location);
        requireNoForeignManifest(location);
    }

    /** The id is public, so by default it gives nothing away. */
    public static String newPackId() {
        return "pack-" + HexFormat.of().toHexDigits(new SecureRandom().nextLong());
    }

    private static void requireNoManifestOfAnother(PackLocation location) {
        if (location.isFolder()
                ? location.isNamedLikeAManifest()
                : location.describedPack().isPresent()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    InputFiles.show(location.content()) + " would be taken for another pack's manifest; sign that pack,"
                            + " or a copy of this under another name");
        }
    }

    private static void requireNoForeignManifest(PackLocation location) {
        if (Files.notExists(location.manifest())) {
            return;
        }
        try {
            byte[] manifest = location.tree().file(location.layout().manifest()).upTo(VerifiedManifest.MAX_BYTES);
            if (VerifiedManifest.verifyAnyKind(manifest, SigstoreTrust.dangerouslyBelieveAnyCertificate())
                    .assay()
                    .isEmpty()) {
                return;
            }
        } catch (LedgerException e) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    InputFiles.show(location.manifest()) + " is in the way, and is no sound manifest (" + e.getMessage()
                            + "); remove it to sign afresh");
        }
        throw new LedgerException(
                Code.BAD_USAGE,
                InputFiles.show(location.content())
                        + " is an Assay pack; use ledger resign to give it a new signature");
    }

    /** Replaces the manifest, and removes the proof of the old one. */
    public void save() {
        Path proof = location.proofToChange();
        if (manifest.assay().isPresent()) {
            DurableFiles.replace(
                    location.content().resolve(AssayTerms.SIGNATURE),
                    manifest.signature().bytes());
        }
        DurableFiles.replace(location.manifest(), manifest.bytes());
        try {
            if (Files.exists(proof, LinkOption.NOFOLLOW_LINKS)) {
                Files.delete(proof);
            }
        } catch (IOException e) {
            throw InputFiles.failure("remove", proof, e);
        }
    }
}
