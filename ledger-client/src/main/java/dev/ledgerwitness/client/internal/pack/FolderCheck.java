package dev.ledgerwitness.client.internal.pack;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.pack.digest.Content;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.client.internal.pack.digest.Hashing;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.pack.AssayTerms;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/** Compares a whole folder with its manifest. */
final class FolderCheck {
    private static final int MAX_RECEIPTS_BYTES = 256 << 20;

    private record Found(String path, Content content, PackFile signed) {}

    private final PackTree tree;
    private final VerifiedManifest manifest;
    private final Exclusions exclusions;
    private final Differences differences = new Differences();
    private final List<PackTree.Item> items;
    private final Map<String, PackTree.Item> legible = new HashMap<>();
    private final Set<String> accounted = new HashSet<>(PackLayout.FOLDER.sidecars());
    private final List<String> respelt = new ArrayList<>();

    private FolderCheck(PackTree tree, VerifiedManifest manifest) {
        this.tree = tree;
        this.manifest = manifest;
        this.exclusions = new Exclusions(manifest.exclusions());
        TreeSet<String> wanted = new TreeSet<>(accounted);
        manifest.files().forEach(file -> wanted.add(Spellings.composed(file.path())));
        this.items = tree.list(exclusions, folder -> {
            String next = wanted.ceiling(Spellings.composed(folder));
            return next != null && next.startsWith(Spellings.composed(folder));
        });
        items.stream().filter(PackTree.Item::legible).forEach(item -> legible.put(item.path(), item));
    }

    static Coverage run(PackTree tree, VerifiedManifest manifest, HashProgress progress) {
        return new FolderCheck(tree, manifest).run(progress);
    }

    private Coverage run(HashProgress progress) {
        List<Found> files = findListed();
        Hashing.onEveryCore(
                files.stream()
                        .filter(file -> file.content().size() == file.signed().bytes())
                        .map(Found::content)
                        .toList(),
                progress);
        files.forEach(file -> differences.compare(file.path(), file.content(), file.signed()));
        return manifest.assay().map(this::finishAssayPack).orElseGet(this::finishFilesPack);
    }

    private List<Found> findListed() {
        Spellings spellings =
                new Spellings(manifest.files().stream().map(PackFile::path).toList(), legible.keySet());
        List<Found> files = new ArrayList<>();
        for (PackFile signed : manifest.files()) {
            Optional<String> present = spellings.find(signed.path());
            String path = present.orElse(signed.path());
            String target = manifest.links().get(signed.path());
            accounted.add(path);
            if (!path.equals(signed.path())) {
                respelt.add(path);
            }
            if (present.isEmpty() && spellings.collides(path)) {
                differences.add(() ->
                        Text.quote(path) + " cannot be told from another name that differs only in its Unicode form");
            } else if (target != null) {
                checkLink(path, target);
            } else {
                differences
                        .attempt(() -> tree.file(path))
                        .ifPresent(content -> files.add(new Found(path, content, signed)));
            }
        }
        return files;
    }

    private void checkLink(String path, String target) {
        Optional<String> found = Optional.ofNullable(legible.get(path)).flatMap(PackTree.Item::link);
        if (found.filter(actual -> Spellings.isSame(target, actual)).isEmpty()) {
            String state = found.map(actual -> "leads to " + Text.quote(actual))
                    .orElseGet(() -> tree.has(path) ? "is not one (cp -a, tar and zip -y keep links)" : "is missing");
            differences.add(
                    () -> Text.quote(path) + " was signed as a link to " + Text.quote(target) + ", and " + state);
        } else if (!found.equals(Optional.of(target))) {
            respelt.add(found.orElseThrow());
        }
    }

    private List<String> unaccounted() {
        return items.stream()
                .filter(item -> !item.legible() || !accounted.contains(item.path()))
                .map(PackTree.Item::path)
                .toList();
    }

    private Coverage finishFilesPack() {
        Set<String> excluded = new LinkedHashSet<>();
        List<String> unlisted = new ArrayList<>();
        unaccounted()
                .forEach(path -> exclusions.covering(path).ifPresentOrElse(excluded::add, () -> unlisted.add(path)));
        differences.addUnlisted(unlisted);
        differences.requireNone();
        return coverage(
                List.copyOf(excluded),
                paths -> "not checked, because the signer excluded " + (paths.size() == 1 ? "it: " : "them: ")
                        + Differences.names(paths));
    }

    /** An Assay pack may hold files that nobody signed. One that is expected but has no digest is among them. */
    private Coverage finishAssayPack(AssayTerms terms) {
        terms.expectedFiles().stream()
                .filter(path -> path.equals(PackLayout.FOLDER.proof()) || !accounted.contains(path))
                .forEach(path -> differences.attempt(() -> tree.file(path)));
        differences.requireNone();
        if (!Arrays.equals(
                tree.file(AssayTerms.SIGNATURE).upTo(Signature.LENGTH),
                manifest.signature().bytes())) {
            throw new VerificationException(
                    Code.BAD_SIGNATURE, AssayTerms.SIGNATURE + " is not the manifest's signature");
        }
        accounted.add(AssayTerms.SIGNATURE);
        checkReceipts(terms, tree.file(AssayTerms.RECEIPTS));
        return coverage(
                unaccounted().stream()
                        .filter(path -> !path.startsWith(PackLayout.UNSIGNED + "/"))
                        .toList(),
                Differences::notListed);
    }

    @SuppressWarnings("StreamToIterable") // The lines are read once, and may not fit in memory together.
    private static void checkReceipts(AssayTerms terms, Content receipts) {
        if (receipts.size() > MAX_RECEIPTS_BYTES) {
            throw FormatException.tooLarge(AssayTerms.RECEIPTS, MAX_RECEIPTS_BYTES);
        }
        receipts.read(in -> {
            try {
                terms.checkReceipts(
                        new BufferedReader(new InputStreamReader(in, UTF_8.newDecoder())).lines()::iterator);
                return terms;
            } catch (UncheckedIOException e) {
                throw e.getCause() instanceof CharacterCodingException
                        ? PackLocation.tampered(AssayTerms.RECEIPTS + " is not valid UTF-8")
                        : e;
            }
        });
    }

    private Coverage coverage(List<String> unchecked, Function<List<String>, String> inWords) {
        List<String> warnings = new ArrayList<>();
        if (!unchecked.isEmpty()) {
            warnings.add(inWords.apply(unchecked));
        }
        if (!respelt.isEmpty()) {
            warnings.add(
                    "named in another Unicode form than was signed, as after macOS: " + Differences.names(respelt));
        }
        return new Coverage(Optional.empty(), unchecked, warnings);
    }
}
