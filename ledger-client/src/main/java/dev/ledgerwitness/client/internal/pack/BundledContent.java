package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.base.sigstore.VerifiedBundle;
import dev.ledgerwitness.client.internal.pack.archive.Archive;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** What a Sigstore bundle signs without a manifest of ours: one file, or a PR Gate pack. */
public sealed interface BundledContent permits BundledFile, PrGatePack {
    /**
     * Content that is what its bundle signs. That says nothing of whether the signer is the one expected.
     *
     * @param summary what matches, in words
     * @param claimCheck the pack's own verdict on its claims, if it has one
     */
    record Intact(
            VerifiedBundle bundle,
            String summary,
            Optional<String> packId,
            Optional<String> claimCheck,
            List<String> unchecked,
            List<String> warnings) {}

    /**
     * Empty for a pack with a manifest of ours, and for what is not signed at all.
     *
     * @param preferManifest whether an archive with a bundle beside it is to be searched for a manifest instead
     */
    static Optional<BundledContent> find(PackInput input, boolean preferManifest) {
        if (input.manifest().isPresent() && input.bundle().isPresent()) {
            throw new LedgerException(
                    Code.BAD_USAGE, "give either a manifest or a bundle to check the file against, not both");
        } else if (input.manifest().isPresent()) {
            return Optional.empty();
        }
        PackLocation given = PackLocation.of(input.path());
        if (input.bundle().isPresent()) {
            if (given.isFolder()) {
                throw new LedgerException(
                        Code.BAD_USAGE,
                        InputFiles.show(given.content()) + " is a folder, and --bundle checks single files");
            }
            return Optional.of(new BundledFile(given, input.bundle().get()));
        }
        Optional<PackLocation> described = given.describedPack();
        PackLocation pack = described.orElse(given);
        if (pack.isFolder()) {
            return PrGatePack.find(pack).map(Function.identity());
        }
        boolean implied = described.isEmpty()
                && !pack.isSigned()
                && Files.isRegularFile(pack.bundle())
                && !(preferManifest && Archive.isNamedLikeOne(pack.content()));
        return implied ? Optional.of(new BundledFile(pack, pack.bundle())) : Optional.empty();
    }

    /** Fails with {@code bad_signature} or {@code pack_tampered}, or because something cannot be read. */
    Intact check(SigstoreTrust trust, HashProgress progress);
}
