package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.pack.digest.Content;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.pack.PackFile;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Collects the ways in which a pack differs from its manifest, so that one run names them all. */
public final class Differences {
    private static final int MOST_NAMED = 20;
    private static final String LINE_ENDS = " differs from what was signed only by its line ends (copy the pack without"
            + " converting them; in git, mark it -text in .gitattributes)";

    /** A larger file is hardly text, and is not worth a second reading. */
    private static final long LARGEST_TEXT = 16 << 20;

    /** Put in words only if they are shown, since that can mean reading a file again. */
    private final List<Supplier<String>> found = new ArrayList<>();

    private Optional<LedgerException> unreadable = Optional.empty();

    Differences() {}

    void add(Supplier<String> difference) {
        found.add(difference);
    }

    /** Runs a look at one file, and keeps its failure for later. */
    <T> Optional<T> attempt(Supplier<T> look) {
        try {
            return Optional.of(look.get());
        } catch (VerificationException e) {
            add(e::getMessage);
        } catch (LedgerException e) {
            unreadable = unreadable.or(() -> Optional.of(e));
        }
        return Optional.empty();
    }

    void compare(String path, Content content, PackFile signed) {
        if (content.size() != signed.bytes()) {
            add(() -> Text.quote(path) + otherSize(content, signed));
            return;
        }
        attempt(content::sha256)
                .filter(digest -> !digest.equals(signed.sha256()))
                .ifPresent(digest -> add(() -> Text.quote(path) + " is not what was signed"
                        + (found.size() > 1
                                ? ""
                                : ": its SHA-256 is " + digest + ", and the manifest says " + signed.sha256())));
    }

    private static String otherSize(Content content, PackFile signed) {
        return content.size() / 2 <= signed.bytes()
                        && signed.bytes() / 2 <= content.size()
                        && content.differsOnlyByLineEnds(signed.sha256()::equals)
                ? LINE_ENDS
                : " is not what was signed: it has " + content.size() + " bytes, and the manifest says "
                        + signed.bytes();
    }

    /** Litter comes last, and a folder of it counts once, so that it crowds nothing out. */
    void addUnlisted(List<String> paths) {
        Set<Litter> litter = new LinkedHashSet<>();
        for (String path : paths) {
            Litter.of(path).ifPresentOrElse(litter::add, () -> add(() -> notListed(List.of(path))));
        }
        litter.forEach(item -> add(() -> notListed(List.of(item.path())) + item.remark()));
    }

    /** A file that could not be read leaves the pack undecided, unless something else rejects it. */
    void requireNone() {
        if (!found.isEmpty()) {
            String named = found.stream().limit(MOST_NAMED).map(Supplier::get).collect(Collectors.joining("; "));
            throw PackLocation.tampered(
                    found.size() == 1 ? named : found.size() + " differences: " + named + more(found.size(), "; "));
        }
        if (unreadable.isPresent()) {
            throw unreadable.get();
        }
    }

    static String notListed(List<String> paths) {
        return names(paths) + (paths.size() == 1 ? " is" : " are") + " in the pack, but not in its signed manifest";
    }

    /** Other people's names, quoted and bounded. */
    public static String names(List<String> paths) {
        return paths.stream().limit(MOST_NAMED).map(Text::quote).collect(Collectors.joining(", "))
                + more(paths.size(), " ");
    }

    private static String more(int count, String separator) {
        return count > MOST_NAMED ? separator + "and " + (count - MOST_NAMED) + " more" : "";
    }

    /** The failure of a file that is signed by its digest alone, if its line ends are all that has changed. */
    static Optional<VerificationException> inLineEnds(String path, Content content, Predicate<Hash> signed) {
        return content.size() <= LARGEST_TEXT && content.differsOnlyByLineEnds(signed)
                ? Optional.of(PackLocation.tampered(Text.quote(path) + LINE_ENDS))
                : Optional.empty();
    }

    static VerificationException missing(String path) {
        return PackLocation.tampered(Text.quote(path) + " is missing");
    }

    static VerificationException notRegular(String path) {
        return PackLocation.tampered(Text.quote(path) + " is not a regular file");
    }
}
