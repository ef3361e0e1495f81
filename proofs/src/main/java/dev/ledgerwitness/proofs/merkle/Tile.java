package dev.ledgerwitness.proofs.merkle;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Names a tile of hashes, or a bundle of entries.
 *
 * @param level from 0 for leaf hashes, or {@link #ENTRIES}
 * @param width how many hashes or entries it holds, from 1 to 256
 */
public record Tile(int level, long index, int width) {
    public static final int HEIGHT = 8;
    public static final int FULL_WIDTH = 1 << HEIGHT;

    /** The level of entry bundles. */
    public static final int ENTRIES = -1;

    private static final int MAX_LEVEL = 63;
    private static final Pattern PATH =
            Pattern.compile("tile/(entries|[0-9]{1,2})/((?:x[0-9]{3}/){0,5}[0-9]{3})(?:\\.p/([0-9]{1,3}))?");

    public Tile {
        if (level < ENTRIES || level > MAX_LEVEL || index < 0 || width < 1 || width > FULL_WIDTH) {
            throw new FormatException("no tile has level " + level + ", index " + index + " and width " + width);
        }
    }

    /** The tile at this place as a tree of {@code treeSize} leaves has it, if that tree reaches it. */
    public static Optional<Tile> at(int level, long index, long treeSize) {
        int shift = HEIGHT * Math.max(level, 0);
        long count = shift >= Long.SIZE ? 0 : treeSize >> shift;
        long width = index < count >> HEIGHT ? FULL_WIDTH : index == count >> HEIGHT ? count % FULL_WIDTH : 0;
        return width == 0 ? Optional.empty() : Optional.of(new Tile(level, index, (int) width));
    }

    /** Reads the one spelling that {@link #path()} gives. */
    public static Tile parse(String path) {
        Matcher parts = PATH.matcher(path);
        if (parts.matches()) {
            Tile tile = new Tile(
                    parts.group(1).equals("entries") ? ENTRIES : Integer.parseInt(parts.group(1)),
                    Long.parseLong(parts.group(2).replace("x", "").replace("/", "")),
                    parts.group(3) == null ? FULL_WIDTH : Integer.parseInt(parts.group(3)));
            if (tile.path().equals(path)) {
                return tile;
            }
        }
        throw new FormatException(Text.quote(path) + " is not a tile path such as tile/0/x001/234.p/5");
    }

    /** The path below the log's URL, such as {@code tile/0/x001/234.p/5}. */
    public String path() {
        StringBuilder digits = new StringBuilder(threeDigits(index));
        for (long rest = index / 1000; rest > 0; rest /= 1000) {
            digits.insert(0, "x" + threeDigits(rest) + "/");
        }
        return "tile/" + (level == ENTRIES ? "entries" : level) + "/" + digits + (isFull() ? "" : ".p/" + width);
    }

    private static String threeDigits(long value) {
        return Long.toString(1000 + value % 1000).substring(1);
    }

    public boolean isFull() {
        return width == FULL_WIDTH;
    }

    /** The same tile once it has filled up. */
    public Tile full() {
        return new Tile(level, index, FULL_WIDTH);
    }

    /** Whether a tree of {@code treeSize} leaves has all that this tile holds. */
    public boolean isWithin(long treeSize) {
        return at(level, index, treeSize).filter(tile -> tile.width >= width).isPresent();
    }
}
