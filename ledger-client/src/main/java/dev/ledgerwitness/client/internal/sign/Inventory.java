package dev.ledgerwitness.client.internal.sign;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.pack.Differences;
import dev.ledgerwitness.client.internal.pack.Exclusions;
import dev.ledgerwitness.client.internal.pack.FolderTree;
import dev.ledgerwitness.client.internal.pack.Litter;
import dev.ledgerwitness.client.internal.pack.PackLayout;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.client.internal.pack.PackTree;
import dev.ledgerwitness.client.internal.pack.Spellings;
import dev.ledgerwitness.client.internal.pack.digest.Content;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.client.internal.pack.digest.Hashing;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.LinkTargets;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.PackFile;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a new manifest will list and leave out. Taking it reads no file, so that all refusals come before the hashing. */
public final class Inventory {
    private static final Exclusions VERSION_CONTROL = new Exclusions(Litter.VERSION_CONTROL);

    private final FolderTree tree;
    private final Map<String, Content> files = new TreeMap<>();
    private final Map<String, String> links = new TreeMap<>();
    private final Set<String> patterns = new LinkedHashSet<>();
    private final List<String> leftOut = new ArrayList<>();

    private Inventory(FolderTree tree) {
        this.tree = tree;
    }

    /** {@code excluded} are the signer's patterns. They apply only to a folder. */
    public static Inventory of(PackLocation location, List<String> excluded, boolean withVersionControl) {
        Inventory inventory = new Inventory(location.tree());
        try {
            if (location.isFolder()) {
                inventory.addFolder(excluded, withVersionControl);
            } else {
                inventory.addFile(location.name());
            }
        } catch (VerificationException e) {
            throw new LedgerException(
                    Code.UNREADABLE, "cannot sign " + InputFiles.show(location.content()) + ": " + e.getMessage());
        }
        if (inventory.size() == 0) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    InputFiles.show(location.content()) + " has no files to sign"
                            + (inventory.leftOut.isEmpty() ? "" : " but those that are left out"));
        }
        return inventory;
    }

    private void addFolder(List<String> excluded, boolean withVersionControl) {
        // "./build" is how a shell completes it.
        excluded.forEach(pattern -> patterns.add(pattern.startsWith("./") ? pattern.substring(1) : pattern));
        Exclusions all = new Exclusions(
                Stream.concat(patterns.stream(), withVersionControl ? Stream.empty() : Litter.VERSION_CONTROL.stream())
                        .toList());
        List<PackTree.Item> kept = new ArrayList<>();
        for (PackTree.Item item : tree.list(all, folder -> false)) {
            if (PackLayout.FOLDER.sidecars().contains(item.path())) {
                continue;
            }
            if (all.covering(item.path()).isEmpty()) {
                kept.add(item);
            } else {
                leftOut.add(item.path());
                if (!withVersionControl) {
                    VERSION_CONTROL.covering(item.path()).ifPresent(this::excludeVersionControl);
                }
            }
        }
        Set<String> paths = kept.stream().map(PackTree.Item::path).collect(Collectors.toSet());
        kept.forEach(item -> add(item, paths));
    }

    /** Whatever a pattern covers may be added unsigned, so it covers only the kinds that were found. */
    private void excludeVersionControl(String found) {
        String path = found.endsWith("/") ? found.substring(0, found.length() - 1) : found;
        patterns.add(path.contains("/") ? path.substring(path.lastIndexOf('/') + 1) : "/" + path);
    }

    private void add(PackTree.Item item, Set<String> signed) {
        String path = item.path();
        if (!item.legible()) {
            throw PackLocation.tampered("the name " + Text.quote(path) + " is not valid UTF-8; rename the file");
        }
        if (PackLayout.FOLDER.proof().startsWith(path + "/")) {
            throw PackLocation.tampered(Text.quote(path) + " is where the proof's folder goes; rename it");
        }
        // A link to a signed file is listed as that file. Then it may arrive as a copy, and release 1.0 can verify it.
        if (item.link().isEmpty()
                || tree.fileBehind(path).filter(signed::contains).isPresent()) {
            addFile(path);
        } else if (LinkTargets.staysInside(path, item.link().get())) {
            links.put(path, item.link().get());
        } else {
            throw PackLocation.tampered(Text.quote(path) + " is a link that leads out of the pack, or could: "
                    + LinkTargets.RULE + "; copy in what it leads to, or leave it out with --exclude");
        }
    }

    private void addFile(String path) {
        if (path.contains("\\")) {
            throw PackLocation.tampered("the name " + Text.quote(path)
                    + " has a backslash, which could lead out of the pack; rename the file");
        }
        files.put(path, tree.file(path));
        if (!Files.isReadable(tree.resolve(path))) {
            throw InputFiles.failure("read", tree.resolve(path), new AccessDeniedException(path));
        }
    }

    public int size() {
        return files.size() + links.size();
    }

    /** What is there and will not be signed. A folder has a final slash. */
    public List<String> leftOut() {
        return List.copyOf(leftOut);
    }

    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        for (String pattern : patterns) {
            Exclusions one = new Exclusions(List.of(pattern));
            if (leftOut.stream().allMatch(path -> one.covering(path).isEmpty())) {
                warnings.add("the pattern " + Text.quote(pattern) + " leaves nothing out; it is read from the pack's"
                        + " own folder, and only *, ? and ** are special");
            }
        }
        List<String> litter = files.keySet().stream()
                .flatMap(path -> Litter.of(path).stream())
                .map(Litter::path)
                .distinct()
                .toList();
        if (!litter.isEmpty()) {
            warnings.add("signed, but likely to be changed or lost on the way: " + Differences.names(litter)
                    + "; --exclude leaves such litter out");
        }
        List<String> colliding = Spellings.colliding(files.keySet());
        if (!colliding.isEmpty()) {
            warnings.add("macOS cannot hold both of two names that differ only in their Unicode form: "
                    + Differences.names(colliding));
        }
        return warnings;
    }

    /** The manifest with made-up digests, which is as large as the real one and can be refused for the same reasons. */
    public ManifestBuilder rehearsal(String packId, Instant now) {
        Hash placeholder = Hash.fromBytes(new byte[Hash.LENGTH]);
        return manifest(packId, now, content -> placeholder);
    }

    /** Hashes the files. The caller adds to the manifest, and signs it. */
    public ManifestBuilder hash(String packId, Instant now, HashProgress progress) {
        Hashing.onEveryCore(files.values(), progress);
        return manifest(packId, now, Content::sha256);
    }

    private ManifestBuilder manifest(String packId, Instant now, Function<Content, Hash> digest) {
        List<PackFile> listed = files.entrySet().stream()
                .map(file -> new PackFile(
                        file.getKey(),
                        digest.apply(file.getValue()),
                        file.getValue().size()))
                .toList();
        return ManifestBuilder.forFiles(packId, now, listed, links, List.copyOf(patterns));
    }
}
