package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Where a pack's content, manifest and proof are: in a folder, or beside a single file. */
public record PackLocation(Path content, boolean isFolder) {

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
        if (!pack.isSigned()) {
            throw pack.notSigned();
        }
        return pack;
    }

    boolean isSigned() {
        return Files.exists(manifest(), LinkOption.NOFOLLOW_LINKS);
    }

    LedgerException notSigned() {
        return new LedgerException(Code.UNREADABLE, InputFiles.show(content) + whyNotSigned());
    }

    private String whyNotSigned() {
        if (isNamedLikeAManifest()) {
            return " is named like a manifest, and its file is not beside it";
        } else if (!isFolder && name().endsWith(PackLayout.PROOF_SUFFIX)) {
            return " is a proof; give the pack that it belongs to";
        } else if (hasSigstoreBundle()) {
            return " has no manifest, but there is a Sigstore bundle; ledger verify FILE --bundle BUNDLE checks that, and"
                    + " only a pack made by ledger sign can be anchored";
        }
        return " is not signed: there is no " + InputFiles.show(manifest())
                + enclosingPack()
                        .map(outer -> "; it lies in the pack " + InputFiles.show(outer) + ", so give that folder")
                        .orElse("");
    }

    /** The pack that this is the manifest of, going by its name. */
    public Optional<PackLocation> describedPack() {
        return PackLayout.ofManifest(name()).flatMap(layout -> {
            if (layout.file().isEmpty()) {
                return Optional.of(of(Objects.requireNonNullElse(content.getParent(), Path.of("."))));
            }
            // With no such file the name is an ordinary one, as a web application's app.manifest.json is.
            Path file = content.resolveSibling(layout.file().get());
            return Files.notExists(file, LinkOption.NOFOLLOW_LINKS) || Files.isDirectory(file)
                    ? Optional.empty()
                    : Optional.of(of(file));
        });
    }

    public boolean isNamedLikeAManifest() {
        return PackLayout.ofManifest(name()).isPresent();
    }

    /** Those of the paths that are the manifest or the proof of a file among them, as a shell's wildcard brings along. */
    public static Set<Path> sidecarsAmong(List<Path> paths) {
        Set<Path> given = Set.copyOf(paths);
        return paths.stream()
                .filter(Files::isRegularFile)
                .map(file -> new PackLocation(file, false))
                .filter(PackLocation::isSigned)
                .flatMap(pack -> Stream.of(pack.manifest(), pack.proof()))
                .filter(sidecar -> given.contains(sidecar) && Files.isRegularFile(sidecar))
                .collect(Collectors.toSet());
    }

    /** Those of the paths that are the Sigstore bundle that a file among them is checked against, and are no pack. */
    public static Set<Path> bundlesAmong(List<Path> paths) {
        Set<Path> given = Set.copyOf(paths);
        return paths.stream()
                .filter(Files::isRegularFile)
                .map(file -> new PackLocation(file, false))
                .filter(file -> !file.isSigned())
                .map(PackLocation::bundle)
                .filter(bundle -> given.contains(bundle) && Files.isRegularFile(bundle))
                .filter(bundle -> !new PackLocation(bundle, false).isSigned())
                .collect(Collectors.toSet());
    }

    /** Where cosign's users keep a file's bundle. */
    Path bundle() {
        return content.resolveSibling(name() + PackLayout.BUNDLE_SUFFIX);
    }

    /** The nearest signed folder above this one. */
    public Optional<Path> enclosingPack() {
        return Stream.iterate(content.toAbsolutePath().normalize().getParent(), Objects::nonNull, Path::getParent)
                .filter(folder -> Files.isRegularFile(folder.resolve(PackLayout.FOLDER.manifest())))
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

    public String name() {
        return String.valueOf(content.getFileName());
    }

    public PackLayout layout() {
        return isFolder ? PackLayout.FOLDER : PackLayout.ofFile(name());
    }

    /** Where the pack is, whatever links led to it. One pack's place starts with another's if it lies in that one. */
    public Path place() {
        Path real = FolderTree.realPath(folder());
        return isFolder ? real : real.resolve(name());
    }

    /** The folder that holds the manifest. */
    Path folder() {
        return isFolder ? content : content.resolveSibling("");
    }

    /** A single file was named by the user, and may be a link to anywhere. */
    public FolderTree tree() {
        return isFolder ? FolderTree.confined(content) : FolderTree.followingLinks(folder());
    }

    public Path manifest() {
        return folder().resolve(layout().manifest());
    }

    public Path proof() {
        return folder().resolve(layout().proof());
    }

    /** Fails if writing or removing the proof would reach out of the pack. */
    public Path proofToChange() {
        FolderTree tree = tree();
        if (isFolder && tree.has(PackLayout.UNSIGNED) && tree.leadsOut(PackLayout.UNSIGNED)) {
            throw tampered(Text.quote(PackLayout.UNSIGNED) + " is a link that leads out of the pack");
        }
        return proof();
    }

    public static VerificationException tampered(String cause) {
        return new VerificationException(Code.PACK_TAMPERED, cause);
    }
}
