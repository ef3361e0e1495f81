package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.pack.archive.Archive;
import dev.ledgerwitness.client.internal.pack.archive.Member;
import dev.ledgerwitness.client.internal.pack.digest.Content;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.LinkTargets;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The pack in an archive. It lies at the top or in one folder, and nothing lies outside it. */
final class ArchiveTree implements PackTree {
    /** The fewest that any system follows. */
    private static final int MAX_LINKS = 32;

    /** Matching takes at most the length of the patterns times that of the names. */
    private static final long MAX_MATCHING_STEPS = 1L << 30;

    private final String folder;
    private final PackLayout layout;
    private final NavigableMap<String, Member> members = new TreeMap<>();

    private ArchiveTree(Archive archive, String manifest) {
        folder = manifest.substring(0, manifest.lastIndexOf('/') + 1);
        layout = PackLayout.ofManifest(manifest.substring(folder.length())).orElseThrow();
        archive.members().forEach((path, member) -> {
            if (path.startsWith(folder)) {
                members.put(path.substring(folder.length()), member);
            } else if (!path.isEmpty() && !folder.startsWith(path + "/")) {
                String shown = member instanceof Member.Folder ? path + "/" : path;
                throw PackLocation.tampered(
                        "the archive holds " + Text.quote(shown) + " outside the pack's folder " + Text.quote(folder)
                                + Litter.of(shown).map(Litter::remark).orElse(""));
            }
        });
        members.forEach((path, member) -> {
            if (member instanceof Member.Link link && !LinkTargets.staysInside(path, link.target())) {
                throw PackLocation.tampered("the archive has the link " + Text.quote(path) + " to "
                        + Text.quote(link.target()) + ", which could lead out of the pack: " + LinkTargets.RULE);
            }
        });
    }

    /** The outermost manifest is the pack's. Any other is one of its files. */
    static Optional<ArchiveTree> find(Archive archive) {
        Set<String> paths = archive.members().keySet();
        return paths.stream()
                .filter(path -> PackLayout.ofManifest(nameOf(path))
                        .filter(found -> found.file()
                                .map(name -> paths.contains(path.substring(0, path.lastIndexOf('/') + 1) + name))
                                .orElse(true))
                        .isPresent())
                .min(Comparator.comparingLong((String path) ->
                                path.chars().filter(c -> c == '/').count())
                        .thenComparing(path -> !nameOf(path).equals(PackLayout.FOLDER.manifest())))
                .map(manifest -> new ArchiveTree(archive, manifest));
    }

    private static String nameOf(String path) {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    /** Where the pack lies in the archive: empty, or a path with a final slash. */
    String folder() {
        return folder;
    }

    PackLayout layout() {
        return layout;
    }

    @Override
    public List<Item> list(Exclusions exclusions, Predicate<String> wanted) {
        return members.entrySet().stream()
                .filter(entry -> !(entry.getValue() instanceof Member.Folder))
                .map(entry -> new Item(
                        entry.getKey(),
                        entry.getValue() instanceof Member.Link link ? Optional.of(link.target()) : Optional.empty(),
                        true))
                .toList();
    }

    @Override
    public boolean has(String path) {
        String next = members.ceilingKey(path + "/");
        return members.containsKey(path) || (next != null && next.startsWith(path + "/"));
    }

    /** Follows links as the system would once the archive is unpacked. */
    @Override
    public Content file(String path) {
        Deque<String> ahead = new ArrayDeque<>(List.of(path.split("/", -1)));
        Deque<String> reached = new ArrayDeque<>();
        for (int links = 0; !ahead.isEmpty(); ) {
            String part = ahead.removeFirst();
            if (part.equals("..")) {
                reached.removeLast();
            } else if (!part.isEmpty() && !part.equals(".")) {
                reached.addLast(part);
                String here = String.join("/", reached);
                Member member = members.get(here);
                if (member instanceof Member.File file && ahead.isEmpty()) {
                    return file.content();
                } else if (member instanceof Member.Link link && links++ < MAX_LINKS) {
                    reached.removeLast();
                    Deque<String> rest = ahead;
                    ahead = new ArrayDeque<>(List.of(link.target().split("/", -1)));
                    ahead.addAll(rest);
                } else if (member instanceof Member.File || member instanceof Member.Link || !has(here)) {
                    throw Differences.missing(path);
                }
            }
        }
        throw Differences.notRegular(path);
    }

    /** Beside a single file on disk, others are no part of the pack. Here they would be unpacked with it. */
    void requireOnly(String file) {
        Differences differences = new Differences();
        differences.addUnlisted(
                paths().filter(path -> !path.equals(file) && !layout.sidecars().contains(path))
                        .toList());
        differences.requireNone();
    }

    private Stream<String> paths() {
        return list(Exclusions.NONE, any -> true).stream().map(Item::path);
    }

    /** Anyone can sign a manifest, and a small archive can hold very many long names to hold against its patterns. */
    void requireQuickToMatch(VerifiedManifest manifest) {
        Set<String> listed = manifest.files().stream().map(PackFile::path).collect(Collectors.toSet());
        long names = paths().filter(path -> !listed.contains(path))
                .mapToLong(String::length)
                .sum();
        long patterns = manifest.exclusions().stream().mapToLong(String::length).sum();
        if (names * patterns > MAX_MATCHING_STEPS) {
            throw new LedgerException(
                    Code.TOO_LARGE,
                    "the archive has too many unsigned names to match with its manifest's patterns;"
                            + " unpack it, and verify the folder");
        }
    }

    /**
     * Where case is ignored, as on macOS and Windows, a member that nobody signed must not land on one that is signed, nor
     * pass through a link, which could lead to one.
     */
    void requireNoneShadows(VerifiedManifest manifest) {
        NavigableMap<String, String> seen = new TreeMap<>();
        Set<String> signed = Stream.concat(manifest.files().stream().map(PackFile::path), layout.sidecars().stream())
                .collect(Collectors.toSet());
        signed.forEach(path -> seen.put(Spellings.folded(path) + "/", path));
        Spellings spellings = new Spellings(signed, paths().collect(Collectors.toSet()));
        Set<String> checked =
                signed.stream().flatMap(path -> spellings.find(path).stream()).collect(Collectors.toSet());
        Predicate<String> isLink = path -> members.get(path) instanceof Member.Link;
        List<String> linksFirst = paths().filter(path -> !checked.contains(path))
                .sorted(Comparator.comparing(isLink.negate()::test))
                .toList();
        for (String path : linksFirst) {
            String key = Spellings.folded(path) + "/";
            for (Map.Entry<String, String> near : Arrays.asList(seen.ceilingEntry(key), seen.floorEntry(key))) {
                if (near != null && (near.getKey().startsWith(key) || key.startsWith(near.getKey()))) {
                    throw PackLocation.tampered("the archive's unsigned " + Text.quote(path) + " would overwrite "
                            + Text.quote(near.getValue()) + " on a system that ignores case or Unicode forms");
                }
            }
            if (isLink.test(path)) {
                seen.put(key, path);
            }
        }
    }
}
