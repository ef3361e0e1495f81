package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.pack.AssayTerms;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A pack whose manifest is signed, and whose files are what it lists. That says nothing of who signed it. */
public final class IntactPack {
    private static final int MAX_RECEIPTS_BYTES = 256 << 20;

    private final PackLocation location;
    private final VerifiedManifest manifest;
    private final byte[] manifestFile;
    private final List<String> unlisted;

    private IntactPack(PackLocation location) {
        this.location = location;
        this.manifestFile = InputFiles.read(location.contained(location.manifest()), VerifiedManifest.MAX_BYTES);
        try {
            this.manifest = VerifiedManifest.verify(manifestFile);
        } catch (FormatException e) {
            Path own = new PackLocation(location.manifest(), false).manifest();
            if (Files.exists(own)) {
                throw PackLocation.tampered(location.name(location.manifest())
                        + " is no manifest, but a file with a manifest of its own that was put in its place; if you"
                        + " mean to check only that file, give " + location.name(own));
            }
            throw e.at(InputFiles.show(location.manifest()));
        }
        requireSignedUnderThisName();
        manifest.assay().ifPresent(AssayTerms::checkManifest);
        this.unlisted = location.isFolder() ? checkFolder() : checkSingleFile();
    }

    /** Fails with {@code bad_signature} or {@code pack_tampered}, or because the pack cannot be read. */
    public static IntactPack check(Path path) {
        return new IntactPack(PackLocation.find(path));
    }

    /** A pack may be renamed, but not to a manifest's name: whoever gives that name may mean the file that it describes. */
    private void requireSignedUnderThisName() {
        String name = String.valueOf(location.content().getFileName());
        if (location.isNamedLikeAManifest()
                && (location.isFolder()
                        || manifest.files().stream()
                                .noneMatch(file -> file.path().equals(name)))) {
            throw PackLocation.tampered(
                    Text.quote(name)
                            + " is no manifest, but a pack that was signed under another name; if you mean to check that pack, rename it");
        }
    }

    private List<String> checkSingleFile() {
        if (manifest.files().size() != 1 || manifest.assay().isPresent()) {
            throw PackLocation.tampered("the manifest is a folder's, and this is a single file");
        }
        checkContent(location.content(), manifest.files().get(0));
        return List.of();
    }

    private List<String> checkFolder() {
        // Paths, not their names: two names that are not valid text could read the same.
        Set<Path> accounted = new HashSet<>(List.of(location.manifest(), location.proof()));
        for (PackFile listed : manifest.files()) {
            Path file = location.contained(location.resolve(listed.path()));
            checkContent(file, listed);
            accounted.add(file);
        }
        manifest.assay().ifPresent(terms -> accounted.add(checkAssay(terms)));
        List<String> others = location.entries().stream()
                .filter(file -> !accounted.contains(file))
                .map(location::pathOf)
                .toList();
        if (manifest.assay().isEmpty() && !others.isEmpty()) {
            throw PackLocation.tampered(notListed(others));
        }
        return others.stream()
                .filter(path -> !path.startsWith(PackLocation.UNSIGNED + "/"))
                .toList();
    }

    private static String notListed(List<String> paths) {
        return Text.quote(paths.get(0)) + (paths.size() == 1 ? " is" : " and " + (paths.size() - 1) + " more are")
                + " in the pack, but not in its signed manifest";
    }

    private void checkContent(Path file, PackFile listed) {
        PackFile found = FileDigests.describe(file, listed.path());
        if (found.equals(listed)) {
            return;
        }
        if (found.sha256().equals(listed.sha256())) {
            throw PackLocation.tampered(
                    location.name(file) + " has " + found.bytes() + " bytes, and the manifest says " + listed.bytes());
        }
        throw PackLocation.tampered(
                FileDigests.differsOnlyByLineEnds(file, listed.sha256())
                        ? location.name(file)
                                + " differs from what was signed only by its line ends; copy the pack without"
                                + " converting them (in git, mark it -text in .gitattributes)"
                        : location.name(file) + " is not what was signed: its SHA-256 is " + found.sha256()
                                + ", and the manifest says " + listed.sha256());
    }

    /** Returns the signature's file. Any other that is expected but has no digest stays unsigned. */
    private Path checkAssay(AssayTerms terms) {
        terms.expectedFiles().forEach(path -> location.contained(location.resolve(path)));
        Path signature = location.resolve(AssayTerms.SIGNATURE);
        PackFile detached = FileDigests.describe(signature, AssayTerms.SIGNATURE);
        if (!detached.sha256().equals(Hash.sha256(manifest.signature().bytes()))) {
            throw new VerificationException(
                    Code.BAD_SIGNATURE, AssayTerms.SIGNATURE + " is not the manifest's signature");
        }
        checkReceipts(terms, location.resolve(AssayTerms.RECEIPTS));
        return signature;
    }

    @SuppressWarnings("StreamToIterable") // The lines are read once, and may not fit in memory together.
    private static void checkReceipts(AssayTerms terms, Path file) {
        try (Stream<String> lines = Files.lines(file)) {
            if (Files.size(file) > MAX_RECEIPTS_BYTES) {
                throw FormatException.tooLarge(InputFiles.show(file), MAX_RECEIPTS_BYTES);
            }
            terms.checkReceipts(lines::iterator);
        } catch (IOException e) {
            throw InputFiles.failure("read", file, e);
        } catch (UncheckedIOException e) {
            throw e.getCause() instanceof CharacterCodingException
                    ? PackLocation.tampered(AssayTerms.RECEIPTS + " is not valid UTF-8")
                    : InputFiles.failure("read", file, Objects.requireNonNull(e.getCause()));
        }
    }

    public PackLocation location() {
        return location;
    }

    public VerifiedManifest manifest() {
        return manifest;
    }

    /** An Assay pack may hold files that nobody signed, which deserves a warning. */
    public Optional<String> warning() {
        return unlisted.isEmpty() ? Optional.empty() : Optional.of(notListed(unlisted));
    }

    /** The manifest as it is on disk. */
    public byte[] manifestFile() {
        return manifestFile.clone();
    }
}
