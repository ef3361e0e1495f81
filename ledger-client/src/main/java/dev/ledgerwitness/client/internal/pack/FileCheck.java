package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.pack.digest.Content;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.client.internal.pack.digest.Hashing;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.io.File;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Compares one file with a manifest. The file may have been renamed, so the name that was signed is always told. */
final class FileCheck {
    private FileCheck() {}

    /** Against the manifest of that file alone. */
    static Coverage alone(String name, Content content, VerifiedManifest manifest, HashProgress progress) {
        if (manifest.files().size() != 1
                || manifest.assay().isPresent()
                || !manifest.links().isEmpty()) {
            throw PackLocation.tampered(
                    "the manifest is a folder's, and this is a single file; --manifest checks one file of a folder");
        }
        PackFile signed = manifest.files().get(0);
        if (PackLayout.ofManifest(name).isPresent() && !signed.path().equals(name)) {
            throw underAnotherName(name);
        }
        require(name, content, signed, progress);
        return coverage(name, signed, !Spellings.isSame(signed.path(), name));
    }

    /** A pack may be renamed, but not to a manifest's name: whoever gives that name may mean the file that it describes. */
    static VerificationException underAnotherName(String name) {
        return PackLocation.tampered(
                Text.quote(name) + " is no manifest, but a pack that was signed under another name;"
                        + " if you mean to check that pack, rename it");
    }

    /**
     * Against a manifest that may list many. A name that it lists must have that name's content, so that one signed file
     * cannot stand in for another.
     */
    static Coverage among(Path file, Content content, VerifiedManifest manifest, HashProgress progress) {
        String name = String.valueOf(file.getFileName());
        String place = file.toAbsolutePath().normalize().toString().replace(File.separatorChar, '/');
        List<PackFile> files = manifest.files().stream()
                .filter(listed -> !manifest.links().containsKey(listed.path()))
                .toList();
        List<PackFile> namesakes = files.stream()
                .filter(listed -> endsWith("/" + listed.path(), name))
                .toList();
        if (namesakes.size() == 1) {
            require(name, content, namesakes.get(0), progress);
            return coverage(name, namesakes.get(0), false);
        }
        Hashing.onEveryCore(List.of(content), progress);
        Comparator<PackFile> byFit = Comparator.comparingInt(
                listed -> endsWith(place, listed.path()) ? listed.path().length() : 0);
        PackFile signed = (namesakes.isEmpty() ? files : namesakes)
                .stream()
                        .filter(listed -> listed.bytes() == content.size()
                                && listed.sha256().equals(content.sha256()))
                        .max(byFit)
                        .orElseThrow(() -> PackLocation.tampered(Text.quote(name) + " is not what was signed: "
                                + (namesakes.isEmpty()
                                        ? "the manifest lists no file with its name or its SHA-256, "
                                        : "no file of that name in the manifest has its SHA-256, ")
                                + content.sha256()));
        Optional<PackFile> meant = namesakes.stream().max(byFit).filter(best -> byFit.compare(best, signed) > 0);
        if (meant.isPresent()) {
            throw PackLocation.tampered(
                    Text.quote(meant.get().path()) + " is not what was signed: it has the content of "
                            + Text.quote(signed.path()) + "; if you mean that file, keep it under that path");
        }
        return coverage(name, signed, namesakes.isEmpty());
    }

    private static boolean endsWith(String path, String tail) {
        return Spellings.composed(path).endsWith("/" + Spellings.composed(tail));
    }

    private static void require(String name, Content content, PackFile signed, HashProgress progress) {
        if (content.size() == signed.bytes()) {
            Hashing.onEveryCore(List.of(content), progress);
        }
        Differences differences = new Differences();
        differences.compare(name, content, signed);
        differences.requireNone();
    }

    private static Coverage coverage(String name, PackFile signed, boolean renamed) {
        return new Coverage(
                Optional.of(signed.path()),
                List.of(),
                renamed
                        ? List.of(Text.quote(name) + " was signed under the name " + Text.quote(signed.path())
                                + "; make sure that this is the file you want")
                        : List.of());
    }
}
