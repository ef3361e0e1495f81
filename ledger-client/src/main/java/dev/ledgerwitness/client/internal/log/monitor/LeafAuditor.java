package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.log.evidence.Evidence;
import dev.ledgerwitness.client.internal.log.evidence.Fault;
import dev.ledgerwitness.client.internal.log.evidence.LogInvariants;
import dev.ledgerwitness.client.internal.log.sqlite.SqliteDatabase;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Checks leaves in order, against the one before and the key rules. Its changes join the caller's transaction. */
final class LeafAuditor {
    private static final String AUDITED = "audited";
    private static final String PREVIOUS = "previous_leaf";
    private static final String LATER_FORMAT = "later_format_at";
    private static final String UNKNOWN_TYPE = "first_unknown_type_at";

    private final MonitorState state;
    private final EventOutbox outbox;
    private final FaultRecord faults;
    private final Watchlist watchlist;
    private final VerifiedCheckpoint checkpoint;
    private final VerifiedTree tree;
    private final CachedAuthors authors;
    private final List<Fault> found = new ArrayList<>();

    /** The last leaf that could be read. */
    private Optional<Leaf> previous;

    private boolean understood;

    LeafAuditor(
            MonitorState state,
            EventOutbox outbox,
            FaultRecord faults,
            Watchlist watchlist,
            VerifiedCheckpoint checkpoint,
            VerifiedTree tree) {
        this.state = state;
        this.outbox = outbox;
        this.faults = faults;
        this.watchlist = watchlist;
        this.checkpoint = checkpoint;
        this.tree = tree;
        this.authors = new CachedAuthors(state.authors());
        this.previous = state.bytes(PREVIOUS).map(Leaf::parse);
        this.understood = laterFormatAt(state).isEmpty();
    }

    static long audited(MonitorState state) {
        return state.number(AUDITED).orElse(0L);
    }

    /** The first leaf of a later format. No rule was applied from there on, so a release that reads it starts there. */
    static Optional<Long> laterFormatAt(MonitorState state) {
        return state.number(LATER_FORMAT);
    }

    static Optional<Long> firstUnknownType(MonitorState state) {
        return state.number(UNKNOWN_TYPE);
    }

    /**
     * Sets the audit of an earlier release back to the first entry whose type it did not know. It judged none of that
     * author's statements and anchors from there on, and could not say what a watched one meant.
     */
    static void rewindToSkippedEntries(SqliteDatabase old) {
        old.one("SELECT value FROM facts WHERE name = ?", row -> row.getBytes(1), UNKNOWN_TYPE)
                .ifPresent(first -> {
                    old.update("DELETE FROM key_entries WHERE place >= ?", Encodings.natural(Text.utf8(first)));
                    old.update("UPDATE facts SET value = ? WHERE name = ?", first, AUDITED);
                    old.update("DELETE FROM facts WHERE name IN (?, ?, ?)", UNKNOWN_TYPE, LATER_FORMAT, PREVIOUS);
                });
    }

    void save(long audited) {
        state.put(AUDITED, audited);
        previous.ifPresent(leaf -> state.put(PREVIOUS, leaf.bytes()));
    }

    /** An entry at fault is recorded and passed over, so that it hides nothing after it. */
    void check(ParsedLeaf reading, VerifiedBundle bundle) {
        if (understood && reading.isOfALaterFormat()) {
            understood = false;
            state.put(LATER_FORMAT, reading.index());
        }
        if (!understood) {
            reading.leaf().ifPresent(leaf -> watchUnjudged(leaf, watchlist));
            return;
        }
        found.addAll(reading.faults());
        reading.leaf().ifPresent(this::judge);
        for (Fault fault : found) {
            faults.inEntry(fault, checkpoint, evidence -> gather(evidence, fault, reading, bundle));
        }
        found.clear();
        if (reading.leaf().isPresent()) {
            previous = reading.leaf();
        }
    }

    private void judge(Leaf leaf) {
        previous.ifPresent(earlier -> LogInvariants.between(earlier, leaf, found::add));
        Optional<Author> changed =
                LogInvariants.rules(authors, checkpoint.note().checkpoint().origin(), leaf, found::add);
        if (changed.isPresent()) {
            authors.put(leaf, changed.get());
            watchlist.learn(changed.get());
            if (changed.get().unread().isPresent() && firstUnknownType(state).isEmpty()) {
                state.put(UNKNOWN_TYPE, leaf.index());
            }
        }
        if (leaf.entry() instanceof KeyEntry) {
            state.database().update("INSERT INTO key_entries VALUES (?, ?)", leaf.index(), leaf.bytes());
        }
        // A statement that was refused changed nothing, and is reported as the fault that it is.
        boolean happened = changed.isPresent() || leaf.entry() instanceof Anchor;
        if (happened && watchlist.covers(leaf.entry()) && !wasReportedAhead(leaf)) {
            WatchEvents.add(outbox, leaf, authors, true);
        }
    }

    /** Reports a watched entry that the audit cannot reach, or cannot judge. */
    void watchUnjudged(Leaf leaf, Watchlist assuming) {
        if (leaf.entry() instanceof KeyEntry entry) {
            assuming.assume(entry);
        }
        if (assuming.covers(leaf.entry()) && !wasReportedAhead(leaf)) {
            state.database().update("INSERT INTO reported_ahead VALUES (?)", leaf.index());
            WatchEvents.add(outbox, leaf, authors, false);
        }
    }

    private boolean wasReportedAhead(Leaf leaf) {
        return state.count("SELECT count(*) FROM reported_ahead WHERE place = ?", leaf.index()) > 0;
    }

    /** The leaves are in hand and their tiles were just read, so the log can hardly withhold what convicts it. */
    private Evidence gather(Evidence start, Fault fault, ParsedLeaf reading, VerifiedBundle bundle) {
        Evidence evidence = start;
        for (long index : fault.indexes()) {
            byte[] leaf = index == reading.index()
                    ? bundle.leaf(index)
                    : previous.orElseThrow().bytes();
            evidence = proof(index, leaf).map(evidence::with).orElse(evidence);
        }
        return fault.kind().needsKeyHistory() ? evidence.withKeyEntries(keyEntriesBefore(reading.index())) : evidence;
    }

    private Optional<ProofFile> proof(long index, byte[] leaf) {
        try {
            return Optional.of(new ProofFile(leaf, index, tree.path(index).proof(), checkpoint.note()));
        } catch (LedgerException withheld) {
            return Optional.empty();
        }
    }

    private List<byte[]> keyEntriesBefore(long index) {
        List<byte[]> leaves = new ArrayList<>();
        if (state.count("SELECT sum(length(leaf)) FROM key_entries WHERE place < ?", index)
                <= Evidence.MAX_HISTORY_BYTES) {
            state.database()
                    .each(
                            "SELECT leaf FROM key_entries WHERE place < ? ORDER BY place",
                            row -> row.getBytes(1),
                            leaves::add,
                            index);
        }
        return leaves;
    }
}
