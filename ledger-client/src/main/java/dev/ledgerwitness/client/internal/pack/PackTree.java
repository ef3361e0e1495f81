package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.pack.digest.Content;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** The files of a pack, in a folder or an archive. Paths are spelt as in a manifest. */
public interface PackTree {
    /**
     * Anything but a folder that was entered. The path of one that was not ends in a slash.
     *
     * @param link its target, if it is a symbolic link
     * @param legible false if its name or target is not UTF-8, and so could read the same as another
     */
    record Item(String path, Optional<String> link, boolean legible) {}

    /**
     * Lists everything, in the order of the paths.
     *
     * @param exclusions the folders that these cover need not be entered
     * @param wanted the folders that are entered all the same, each given with a final slash
     */
    List<Item> list(Exclusions exclusions, Predicate<String> wanted);

    /** Whether there is anything at all at that path. */
    boolean has(String path);

    /** Fails with {@code pack_tampered} unless the path leads to a regular file that may be read. */
    Content file(String path);
}
