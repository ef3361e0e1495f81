package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.pack.archive.Archive;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.pack.AssayTerms;
import dev.ledgerwitness.proofs.pack.BundleVerifier;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;

/** A pack whose manifest is signed, and whose files are what it lists. That says nothing of who signed it. */
public final class IntactPack {

    private final VerifiedManifest manifest;
    private final byte[] manifestFile;
    private final Coverage coverage;
    private final Optional<String> archiveFolder;

    /** Read only if it is needed, since the verifier may have a proof of its own. */
    private final Supplier<Optional<ProofFile>> proof;

    /** A manifest, and the bytes that it was read from. */
    private record Manifest(VerifiedManifest signed, ByteBuffer file) {}

    private IntactPack(
            Manifest manifest, Coverage coverage, Optional<String> archiveFolder, Supplier<Optional<ProofFile>> proof) {
        this.manifest = manifest.signed();
        this.manifestFile = manifest.file().array();
        this.coverage = coverage;
        this.archiveFolder = archiveFolder;
        this.proof = proof;
    }

    /**
     * For a signer, who decides nothing by a keyless pack's certificate. Fails with {@code bad_signature} or
     * {@code pack_tampered}, or because the pack cannot be read.
     */
    public static IntactPack check(PackLocation location, HashProgress progress) {
        return onDisk(location, location.tree(), progress, SigstoreTrust.dangerouslyBelieveAnyCertificate());
    }

    /** A signer's own manifest, whatever has become of its files. */
    public static VerifiedManifest manifestOf(PackLocation location) {
        return manifestIn(
                        location.tree(),
                        location.layout(),
                        InputFiles.show(location.manifest()),
                        SigstoreTrust.dangerouslyBelieveAnyCertificate())
                .signed();
    }

    /** Checks whatever a verifier may give, which includes an archive and one file of a folder. */
    public static IntactPack check(PackInput input, BundleVerifier bundles) {
        PackLocation given = PackLocation.of(input.path());
        if (input.manifest().isPresent()) {
            return oneFile(given, input.manifest().get(), input.progress(), bundles);
        }
        // An archive with a manifest beside it was signed as a file, whatever it holds.
        if (!given.isFolder() && !given.isSigned() && Archive.isNamedLikeOne(input.path())) {
            try (Archive archive = Archive.open(input.path(), input.progress())) {
                return inArchive(archive, ArchiveTree.find(archive).orElseThrow(given::notSigned), given, bundles);
            }
        }
        PackLocation pack = PackLocation.find(input.path());
        return onDisk(
                pack,
                input.followLinks() ? FolderTree.followingLinks(pack.folder()) : pack.tree(),
                input.progress(),
                bundles);
    }

    private static IntactPack onDisk(PackLocation pack, PackTree tree, HashProgress progress, BundleVerifier bundles) {
        PackLayout layout = pack.layout();
        Manifest manifest = manifestIn(tree, layout, InputFiles.show(pack.manifest()), bundles);
        if (pack.isFolder() && pack.isNamedLikeAManifest()) {
            throw FileCheck.underAnotherName(pack.name());
        }
        return new IntactPack(
                manifest,
                compare(tree, layout, manifest.signed(), progress),
                Optional.empty(),
                () -> proofIn(tree, layout).map(bytes -> parseProof(bytes, InputFiles.show(pack.proof()))));
    }

    private static IntactPack inArchive(Archive archive, ArchiveTree tree, PackLocation given, BundleVerifier bundles) {
        PackLayout layout = tree.layout();
        String in = " in " + InputFiles.show(given.content());
        Manifest manifest = manifestIn(tree, layout, Text.quote(layout.manifest()) + in, bundles);
        tree.requireQuickToMatch(manifest.signed());
        archive.readAll(manifest.signed());
        Coverage coverage = compare(tree, layout, manifest.signed(), HashProgress.NONE);
        layout.file().ifPresentOrElse(tree::requireOnly, () -> tree.requireNoneShadows(manifest.signed()));
        Optional<byte[]> proof = proofIn(tree, layout);
        return new IntactPack(
                manifest,
                coverage,
                Optional.of(tree.folder()),
                () -> proof.map(bytes -> parseProof(bytes, Text.quote(layout.proof()) + in)));
    }

    private static IntactPack oneFile(
            PackLocation file, Path manifestFile, HashProgress progress, BundleVerifier bundles) {
        if (file.isFolder()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    InputFiles.show(file.content()) + " is a folder, and --manifest checks single files; put the"
                            + " manifest in the folder as " + PackLayout.FOLDER.manifest());
        }
        Manifest manifest =
                InputFiles.parse(manifestFile, VerifiedManifest.MAX_BYTES, bytes -> parseManifest(bytes, bundles));
        Coverage coverage = FileCheck.among(file.content(), file.tree().file(file.name()), manifest.signed(), progress);
        FolderTree beside = FolderTree.followingLinks(manifestFile.resolveSibling(""));
        Optional<PackLayout> layout = PackLayout.ofManifest(String.valueOf(manifestFile.getFileName()));
        return new IntactPack(
                manifest,
                coverage,
                Optional.empty(),
                () -> layout.flatMap(found -> proofIn(beside, found)
                        .map(bytes -> parseProof(bytes, InputFiles.show(beside.resolve(found.proof()))))));
    }

    private static Coverage compare(
            PackTree tree, PackLayout layout, VerifiedManifest manifest, HashProgress progress) {
        return layout.file()
                .map(name -> FileCheck.alone(name, tree.file(name), manifest, progress))
                .orElseGet(() -> FolderCheck.run(tree, manifest, progress));
    }

    private static Manifest manifestIn(PackTree tree, PackLayout layout, String shown, BundleVerifier bundles) {
        try {
            return parseManifest(tree.file(layout.manifest()).upTo(VerifiedManifest.MAX_BYTES), bundles);
        } catch (FormatException e) {
            String own = PackLayout.ofFile(layout.manifest()).manifest();
            if (tree.has(own)) {
                throw PackLocation.tampered(Text.quote(layout.manifest())
                        + " is no manifest, but a file with a manifest of its own that was put in its place; if you"
                        + " mean to check only that file, give " + Text.quote(own));
            }
            throw e.at(shown);
        }
    }

    private static Manifest parseManifest(byte[] file, BundleVerifier bundles) {
        VerifiedManifest signed = VerifiedManifest.verifyAnyKind(file, bundles);
        signed.assay().ifPresent(AssayTerms::checkManifest);
        return new Manifest(signed, ByteBuffer.wrap(file));
    }

    private static Optional<byte[]> proofIn(PackTree tree, PackLayout layout) {
        return tree.has(layout.proof())
                ? Optional.of(tree.file(layout.proof()).upTo(ProofFile.MAX_BYTES))
                : Optional.empty();
    }

    private static ProofFile parseProof(byte[] bytes, String shown) {
        try {
            return ProofFile.parse(bytes);
        } catch (FormatException e) {
            throw e.at(shown);
        }
    }

    public VerifiedManifest manifest() {
        return manifest;
    }

    /** The manifest as it is on disk. */
    public byte[] manifestFile() {
        return manifestFile.clone();
    }

    public Coverage coverage() {
        return coverage;
    }

    /** Present if the pack is in an archive: empty at its top, and otherwise a path with a final slash. */
    public Optional<String> archiveFolder() {
        return archiveFolder;
    }

    /**
     * The proof that is kept with the pack, not yet checked.
     *
     * @throws FormatException if there is one, and it is malformed
     */
    public Optional<ProofFile> proof() {
        return proof.get();
    }
}
