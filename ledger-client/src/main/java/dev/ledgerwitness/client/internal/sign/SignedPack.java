package dev.ledgerwitness.client.internal.sign;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.pack.FileDigests;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.pack.AssayTerms;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;

/** A new manifest for a pack, which is not on disk until it is saved. */
public record SignedPack(PackLocation location, VerifiedManifest manifest) {
    /** Lists and hashes a folder or a file. The caller adds to the manifest, and signs it. */
    public static ManifestBuilder describe(PackLocation location, String packId, Instant now) {
        requireNoManifestOfAnother(location);
        requireNoForeignManifest(location);
        List<Path> files = location.isFolder()
                ? location.entries().stream()
                        .filter(file -> !file.equals(location.manifest()) && !file.equals(location.proof()))
                        .toList()
                : List.of(location.content());
        if (files.isEmpty()) {
            throw new LedgerException(Code.BAD_USAGE, InputFiles.show(location.content()) + " has no files to sign");
        }
        try {
            return ManifestBuilder.forFiles(
                    packId,
                    now,
                    files.stream().map(file -> list(location, file)).toList());
        } catch (VerificationException e) {
            throw new LedgerException(
                    Code.UNREADABLE, "cannot sign " + InputFiles.show(location.content()) + ": " + e.getMessage());
        }
    }

    /** The id is public, so by default it gives nothing away. */
    public static String newPackId() {
        return "pack-" + HexFormat.of().toHexDigits(new SecureRandom().nextLong());
    }

    private static PackFile list(PackLocation location, Path file) {
        String path = location.pathOf(file);
        if (location.isFolder() && !location.resolve(path).equals(file)) {
            throw PackLocation.tampered("the name " + Text.quote(path) + " is not valid UTF-8; rename the file");
        }
        return FileDigests.describe(location.contained(file), path);
    }

    /** Such a pack could never be verified. */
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
            byte[] manifest = InputFiles.read(location.contained(location.manifest()), VerifiedManifest.MAX_BYTES);
            if (VerifiedManifest.verify(manifest).assay().isEmpty()) {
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
                    location.resolve(AssayTerms.SIGNATURE), manifest.signature().bytes());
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
