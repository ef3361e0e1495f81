package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.pack.digest.Content;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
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
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A folder on disk. A pack comes from strangers, so only regular files are read, and by default none outside it. */
public final class FolderTree implements PackTree {
    private static final char UNDECODABLE = 0xFFFD;

    private final Path root;
    private final Optional<Path> confinedTo;

    private FolderTree(Path root, Optional<Path> confinedTo) {
        this.root = root;
        this.confinedTo = confinedTo;
    }

    public static FolderTree confined(Path root) {
        return new FolderTree(root, Optional.of(realPath(root)));
    }

    public static FolderTree followingLinks(Path root) {
        return new FolderTree(root, Optional.empty());
    }

    @Override
    public List<Item> list(Exclusions exclusions, Predicate<String> wanted) {
        List<Item> items = new ArrayList<>();
        Deque<Path> folders = new ArrayDeque<>(List.of(root));
        Set<Path> behindLinks = new HashSet<>();
        while (!folders.isEmpty()) {
            Path folder = folders.pop();
            for (Path child : childrenOf(folder)) {
                String path = root.relativize(child).toString().replace(File.separatorChar, '/');
                BasicFileAttributes kind = attributesOf(child);
                // A link is followed only towards something wanted, so that it cannot send us round the whole disk.
                boolean enter = kind.isDirectory()
                        ? wanted.test(path + "/")
                                || (!behindLinks.contains(folder)
                                        && exclusions.covering(path + "/").isEmpty())
                        : kind.isSymbolicLink()
                                && confinedTo.isEmpty()
                                && wanted.test(path + "/")
                                && Files.isDirectory(child);
                if (enter) {
                    folders.push(child);
                    if (kind.isSymbolicLink() || behindLinks.contains(folder)) {
                        behindLinks.add(child);
                    }
                } else {
                    items.add(item(child, path, kind));
                }
            }
        }
        items.sort(Comparator.comparing(Item::path));
        return items;
    }

    private static List<Path> childrenOf(Path folder) {
        try (Stream<Path> children = Files.list(folder)) {
            return children.toList();
        } catch (IOException e) {
            throw InputFiles.failure("list", folder, e);
        } catch (UncheckedIOException e) {
            throw InputFiles.failure("list all of", folder, Objects.requireNonNull(e.getCause()));
        }
    }

    private static BasicFileAttributes attributesOf(Path file) {
        try {
            return Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
        } catch (IOException e) {
            throw InputFiles.failure("read", file, e);
        }
    }

    private Item item(Path file, String path, BasicFileAttributes kind) {
        try {
            Optional<String> link = kind.isSymbolicLink()
                    ? Optional.of(Files.readSymbolicLink(file).toString().replace(File.separatorChar, '/'))
                    : Optional.empty();
            boolean legible = resolve(path).equals(file) && link.orElse("").indexOf(UNDECODABLE) < 0;
            return new Item(kind.isDirectory() ? path + "/" : path, link, legible);
        } catch (IOException e) {
            throw InputFiles.failure("read", file, e);
        }
    }

    @Override
    public boolean has(String path) {
        return Files.exists(resolve(path), LinkOption.NOFOLLOW_LINKS);
    }

    @Override
    public Content file(String path) {
        Path file = resolve(path);
        BasicFileAttributes kind;
        try {
            kind = Files.readAttributes(file, BasicFileAttributes.class);
        } catch (IOException e) {
            throw isAbsent(file, e) ? Differences.missing(path) : InputFiles.failure("read", file, e);
        }
        if (leadsOut(path)) {
            throw PackLocation.tampered(
                    Text.quote(path) + " is a link that leads out of the pack (verify --follow-links allows that)");
        }
        if (!kind.isRegularFile()) {
            throw Differences.notRegular(path);
        }
        return Content.of(file, kind.size());
    }

    /** The path must exist. */
    boolean leadsOut(String path) {
        return confinedTo
                .filter(inside -> !realPath(resolve(path)).startsWith(inside))
                .isPresent();
    }

    /** The path of the regular file in this folder that a link leads to, if there is one. */
    public Optional<String> fileBehind(String link) {
        return confinedTo
                .filter(inside -> Files.isRegularFile(resolve(link)) && !leadsOut(link))
                .map(inside ->
                        inside.relativize(realPath(resolve(link))).toString().replace(File.separatorChar, '/'));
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

    static Path realPath(Path file) {
        try {
            return file.toRealPath();
        } catch (IOException e) {
            throw InputFiles.failure("read", file, e);
        }
    }

    public Path resolve(String path) {
        try {
            return root.resolve(path);
        } catch (InvalidPathException e) {
            throw new LedgerException(
                    Code.UNREADABLE,
                    "this system cannot name the file " + Text.quote(path) + "; run Java in a UTF-8 locale");
        }
    }
}
