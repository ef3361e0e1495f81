package dev.ledgerwitness.client.internal.log.evidence;

import dev.ledgerwitness.client.internal.log.evidence.Fault.Kind;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * What must hold of a log's leaves and checkpoints. The monitor finds faults with these checks, and evidence is
 * examined with the same ones. Every argument must be something that the log has signed.
 */
public final class LogInvariants {
    private LogInvariants() {}

    /**
     * The leaf, unless it is at fault.
     *
     * @throws LedgerException with {@code upgrade_needed} for a leaf of a later format
     */
    public static Optional<Leaf> read(long index, byte[] bytes, Consumer<Fault> faults) {
        Leaf leaf;
        try {
            leaf = Leaf.parse(bytes);
        } catch (FormatException e) {
            faults.accept(fault(Kind.MALFORMED_ENTRY, index, "is malformed: " + e.getMessage()));
            return Optional.empty();
        }
        if (leaf.index() != index) {
            faults.accept(fault(Kind.WRONG_INDEX, index, "says that its index is " + leaf.index()));
            return Optional.empty();
        }
        if (leaf.prevKeyEntry().isPresent() && leaf.prevKeyEntry().get().index() >= index) {
            faults.accept(fault(Kind.BROKEN_KEY_CHAIN, index, names(leaf) + ", which is not before it"));
        }
        return Optional.of(leaf);
    }

    /** Checks the order of two leaves. There may be others between them. */
    public static void between(Leaf earlier, Leaf later, Consumer<Fault> faults) {
        Optional<LeafRef> named = later.prevKeyEntry();
        boolean liesBetween = named.isPresent() && named.get().index() > earlier.index();
        if (!liesBetween && !named.equals(earlier.newestKeyEntry())) {
            faults.accept(new Fault(
                    Kind.BROKEN_KEY_CHAIN,
                    List.of(earlier.index(), later.index()),
                    "entry " + later.index() + " " + names(later) + ", but " + contradiction(earlier, named)));
        }
        if (later.loggedAt().isBefore(earlier.loggedAt())) {
            faults.accept(new Fault(
                    Kind.BACKDATED_ENTRY,
                    List.of(earlier.index(), later.index()),
                    "entry " + later.index() + " is dated " + later.loggedAt() + ", before entry " + earlier.index()
                            + " at " + earlier.loggedAt()));
        }
    }

    private static String names(Leaf leaf) {
        return leaf.prevKeyEntry()
                .map(ref -> "names entry " + ref.index() + " as the newest key entry before it")
                .orElse("says that no key entry comes before it");
    }

    private static String contradiction(Leaf earlier, Optional<LeafRef> named) {
        if (named.map(LeafRef::index).equals(earlier.newestKeyEntry().map(LeafRef::index))) {
            return "with another hash than entry " + earlier.index() + " gives";
        }
        return earlier.entry() instanceof KeyEntry entry
                ? "that skips entry " + earlier.index() + ", " + describe(entry)
                : "entry " + earlier.index() + " is an anchor that " + names(earlier);
    }

    /** Checks a leaf's time against the log's own time on a checkpoint, in whole seconds. */
    public static void dated(Leaf leaf, VerifiedCheckpoint checkpoint, Consumer<Fault> faults) {
        checkpoint.logTime().ifPresent(signed -> {
            long lead = leaf.loggedAt().getEpochSecond() - signed.getEpochSecond();
            boolean held = leaf.index() < checkpoint.size();
            if (held ? lead > 0 : lead < 0) {
                faults.accept(fault(
                        held ? Kind.POSTDATED_ENTRY : Kind.BACKDATED_ENTRY,
                        leaf.index(),
                        "is dated " + leaf.loggedAt() + ", but at " + signed + " the log signed a tree of size "
                                + checkpoint.size() + (held ? " that already holds it" : " that lacks it")));
            }
        });
    }

    /**
     * Applies the key rules to a leaf, given the authors as of just before it.
     *
     * @return the author that a key entry changes
     */
    public static Optional<Author> rules(Registry registry, String origin, Leaf leaf, Consumer<Fault> faults) {
        try {
            if (leaf.entry() instanceof KeyEntry entry) {
                return Optional.of(KeyRules.apply(registry, origin, entry, Moment.of(leaf)));
            }
            KeyJudge.judge(registry, (Anchor) leaf.entry(), Moment.of(leaf));
        } catch (LedgerException e) {
            if (e.code().kind() != Code.Kind.REJECTED && e.code() != Code.UPGRADE_NEEDED) {
                throw e;
            }
            String why = e.getMessage() + " [" + e.code().wireName() + "]";
            if (leaf.entry() instanceof KeyEntry entry) {
                faults.accept(fault(
                        Kind.REFUSED_STATEMENT,
                        leaf.index(),
                        "is " + describe(entry) + " that the key rules refuse: " + why));
            } else if (isUnderstood(registry, (Anchor) leaf.entry())) {
                faults.accept(fault(
                        Kind.INADMISSIBLE_ANCHOR, leaf.index(), "is an anchor that the log had to refuse: " + why));
            }
        }
        return Optional.empty();
    }

    /** An entry that this release cannot read may have allowed the anchor. */
    private static boolean isUnderstood(Registry registry, Anchor anchor) {
        return Stream.of(registry.ownerOf(anchor.signerKey()), anchor.author().flatMap(registry::author))
                .flatMap(Optional::stream)
                .allMatch(author -> author.unread().isEmpty());
    }

    /** Checks a checkpoint against the root that another, as large or larger, gives for the same size. */
    public static Optional<Fault> prefix(VerifiedCheckpoint smaller, VerifiedCheckpoint larger, Hash rootAtThatSize) {
        if (smaller.head().root().equals(rootAtThatSize)) {
            return Optional.empty();
        }
        String other = smaller.size() == larger.size()
                ? "also the root "
                : "a tree of size " + larger.size() + " that, cut to that size, has the root ";
        return Optional.of(new Fault(
                Kind.FORKED,
                List.of(),
                "the log signed two histories: the root "
                        + smaller.head().root().base64() + " for size " + smaller.size() + ", and " + other
                        + rootAtThatSize.base64()));
    }

    /** What two checkpoints show with no proof: two roots for one size, or a smaller tree at a later time. */
    public static Optional<Fault> heads(VerifiedCheckpoint smaller, VerifiedCheckpoint larger) {
        if (smaller.size() == larger.size()) {
            return prefix(smaller, larger, larger.head().root());
        }
        return larger.logTime()
                .flatMap(first -> smaller.logTime()
                        .filter(first::isBefore)
                        .map(then -> new Fault(
                                Kind.SHRANK,
                                List.of(),
                                "the log shrank: it signed a tree of size " + larger.size() + " at " + first
                                        + ", and one of size " + smaller.size() + " at " + then)));
    }

    /** The empty tree has only one root. */
    public static Optional<Fault> emptyRoot(VerifiedCheckpoint checkpoint) {
        return checkpoint.size() > 0 || checkpoint.head().equals(TreeHead.EMPTY)
                ? Optional.empty()
                : Optional.of(new Fault(
                        Kind.FORKED,
                        List.of(),
                        "the log signed the root " + checkpoint.head().root().base64()
                                + " for size 0, which is not the empty tree's"));
    }

    /** {@code a rotation by author 7}. */
    public static String describe(KeyEntry entry) {
        String what = entry instanceof SignedStatement ? entry.type() : "statement of type " + Text.quote(entry.type());
        return "a " + what + " for author " + entry.author();
    }

    private static Fault fault(Kind kind, long index, String what) {
        return new Fault(kind, List.of(index), "entry " + index + " " + what);
    }
}
