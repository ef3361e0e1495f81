package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Where a pack's content, manifest and proof are: in a folder, or beside a single file. */
public record PackLocation(Path content, boolean isFolder) {
    static final String MANIFEST = "pack_manifest.json";
    static final String UNSIGNED = "_unsigned";
    static final String PROOF = UNSIGNED + "/ledger.tlog-proof";

    private static final String MANIFEST_SUFFIX = ".manifest.json";

    /** A folder or file, signed or not. */
    public static PackLocation of(Path content) {
        BasicFileAttributes kind;
        try {
            kind = Files.readAttributes(content, BasicFileAttributes.class);
        } catch (IOException e) {
            throw InputFiles.failure("read", content, e);
        }
        if (!kind.isDirectory() && !kind.isRegularFile()) {
            throw new LedgerException(
                    Code.UNREADABLE, InputFiles.show(content) + " is neither a folder nor a regular file");
        }
        return new PackLocation(content, kind.isDirectory());
    }

    /**
     * A signed pack, given by its content or, as tab completion suggests, by its manifest. A manifest's name always
     * means its pack, whatever lies at or beside that name: else a pack could offer something else to be checked.
     */
    public static PackLocation find(Path given) {
        PackLocation pack = of(given);
        Optional<PackLocation> described = pack.describedPack();
        if (described.isPresent()) {
            return described.get();
        }
        if (Files.exists(pack.manifest(), LinkOption.NOFOLLOW_LINKS)) {
            return pack;
        }
        if (pack.isNamedLikeAManifest()) {
            throw new LedgerException(
                    Code.UNREADABLE,
                    InputFiles.show(given) + " is named like a manifest, and its file is not beside it");
        }
        throw new LedgerException(
                Code.UNREADABLE,
                pack.hasSigstoreBundle()
                        ? InputFiles.show(given)
                                + " has a Sigstore bundle and no Ed25519 manifest; Sigstore identities are"
                                + " not supported, so check it with cosign"
                        : InputFiles.show(given) + " is not signed: there is no " + InputFiles.show(pack.manifest())
                                + pack.enclosingPack()
                                        .map(outer -> "; it lies in the pack " + InputFiles.show(outer)
                                                + ", so give that folder")
                                        .orElse(""));
    }

    /** The pack that this is the manifest of, going by its name. */
    public Optional<PackLocation> describedPack() {
        String name = String.valueOf(content.getFileName());
        if (name.equals(MANIFEST)) {
            return Optional.of(of(Objects.requireNonNullElse(content.getParent(), Path.of("."))));
        }
        if (!isNamedLikeAManifest()) {
            return Optional.empty();
        }
        // With no such file the name is an ordinary one, as a web application's app.manifest.json is.
        Path file = content.resolveSibling(name.substring(0, name.length() - MANIFEST_SUFFIX.length()));
        return Files.notExists(file, LinkOption.NOFOLLOW_LINKS) || Files.isDirectory(file)
                ? Optional.empty()
                : Optional.of(of(file));
    }

    public boolean isNamedLikeAManifest() {
        String name = String.valueOf(content.getFileName());
        return name.equals(MANIFEST) || (name.endsWith(MANIFEST_SUFFIX) && !name.equals(MANIFEST_SUFFIX));
    }

    /** The nearest signed folder above this one. */
    public Optional<Path> enclosingPack() {
        return Stream.iterate(content.toAbsolutePath().normalize().getParent(), Objects::nonNull, Path::getParent)
                .filter(folder -> Files.isRegularFile(folder.resolve(MANIFEST)))
                .findFirst();
    }

    /** Whether the file is this pack's content, or lies in it. */
    public boolean holds(Path file) {
        try {
            return file.toRealPath().startsWith(content.toRealPath());
        } catch (IOException goneOrAPipe) {
            return false;
        }
    }

    private boolean hasSigstoreBundle() {
        String own = isFolder ? "" : String.valueOf(content.getFileName());
        try (Stream<Path> files =
                Files.list(isFolder ? content : content.toAbsolutePath().resolveSibling(""))) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .anyMatch(name -> name.startsWith(own)
                            && name.matches("(?s).*\\.(sigstore|sigstore\\.json|cosign\\.bundle)"));
        } catch (IOException | UncheckedIOException e) {
            return false;
        }
    }

    public Path manifest() {
        return isFolder ? content.resolve(MANIFEST) : content.resolveSibling(content.getFileName() + MANIFEST_SUFFIX);
    }

    public Path proof() {
        return isFolder ? content.resolve(PROOF) : content.resolveSibling(content.getFileName() + ".tlog-proof");
    }

    /** A pack comes from strangers: what we read from it must be a regular file, and no link may lead out of it. */
    public Path contained(Path file) {
        try {
            Files.readAttributes(file, BasicFileAttributes.class);
        } catch (IOException e) {
            throw isAbsent(file, e) ? tampered(name(file) + " is missing") : InputFiles.failure("read", file, e);
        }
        requireInside(file);
        if (!Files.isRegularFile(file)) {
            throw tampered(name(file) + " is not a regular file");
        }
        return file;
    }

    /** Whether the pack lacks the file, as opposed to this machine failing to look. */
    private static boolean isAbsent(Path file, IOException failure) {
        if (failure instanceof NoSuchFileException || failure instanceof AccessDeniedException) {
            return failure instanceof NoSuchFileException;
        }
        // Java has no type for a loop of links, or for a file in the place of a folder.
        return Stream.iterate(file, Objects::nonNull, Path::getParent)
                .filter(path -> Files.exists(path, LinkOption.NOFOLLOW_LINKS))
                .findFirst()
                .filter(path -> !Files.isDirectory(path))
                .isPresent();
    }

    private void requireInside(Path file) {
        try {
            if (isFolder && !file.toRealPath().startsWith(content.toRealPath())) {
                throw tampered(name(file) + " is a link that leads out of the pack");
            }
        } catch (IOException e) {
            throw InputFiles.failure("read", file, e);
        }
    }

    /** The proof file, if there is one. */
    public Optional<Path> existingProof() {
        return Files.exists(proof(), LinkOption.NOFOLLOW_LINKS) ? Optional.of(contained(proof())) : Optional.empty();
    }

    /** Fails if writing or removing the proof would reach out of the pack. */
    public Path proofToChange() {
        if (isFolder && Files.exists(content.resolve(UNSIGNED), LinkOption.NOFOLLOW_LINKS)) {
            requireInside(content.resolve(UNSIGNED));
        }
        return proof();
    }

    /** Everything in the folder but folders. Links are listed, not followed. */
    public List<Path> entries() {
        try {
            Path root = content.toRealPath();
            try (Stream<Path> found = Files.find(root, Integer.MAX_VALUE, (path, kind) -> !kind.isDirectory())) {
                return found.map(path -> content.resolve(root.relativize(path)))
                        .sorted()
                        .toList();
            }
        } catch (IOException e) {
            throw InputFiles.failure("list", content, e);
        } catch (UncheckedIOException e) {
            throw InputFiles.failure("list all of", content, Objects.requireNonNull(e.getCause()));
        }
    }

    /** The file that a manifest's path names. */
    public Path resolve(String path) {
        try {
            return content.resolve(path);
        } catch (InvalidPathException e) {
            throw new LedgerException(
                    Code.UNREADABLE,
                    "this system cannot name the file " + Text.quote(path) + "; run Java in a UTF-8 locale");
        }
    }

    /** A file's path as a manifest would list it. */
    public String pathOf(Path file) {
        Path relative = isFolder ? content.relativize(file) : Objects.requireNonNull(file.getFileName());
        return relative.toString().replace(File.separatorChar, '/');
    }

    String name(Path file) {
        return Text.quote(pathOf(file));
    }

    public static VerificationException tampered(String cause) {
        return new VerificationException(Code.PACK_TAMPERED, cause);
    }
}
