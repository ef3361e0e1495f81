package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.merkle.HashSource;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.store.DatedTree;
import dev.ledgerwitness.server.internal.store.RowAudit;
import dev.ledgerwitness.server.internal.store.Store;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;

/** Recomputes the tree, the indexes and the authors from the leaves, and checks every statement's signatures again. */
public final class Fsck {
    /** A log that passed, and the entries in it that it should not have signed. */
    public record Report(String origin, TreeHead tree, long authors, List<String> warnings) {}

    private Fsck() {}

    /** Fails with {@code store_damaged} at the first damage, and says where it is. */
    public static Report run(Path data, Progress progress) {
        return run(data, progress, (tree, size) -> {});
    }

    /** @param further checks the tree, once that is found sound, against something else */
    public static Report run(Path data, Progress progress, BiConsumer<HashSource, Long> further) {
        try (ReadOnlyLog log = ReadOnlyLog.of(new DataDirectory(data))) {
            LeafReplay replay = new LeafReplay(log.log().origin());
            RowAudit rows = new RowAudit(log.store());
            DatedTree tip = log.store().tip();
            try {
                log.readBundles(0, tip.size(), progress, (bundle, leaves) -> {
                    for (byte[] leaf : leaves) {
                        LeafReplay.Step step = replay.next(leaf, rows.registry());
                        rows.check(step.leaf(), step.changed())
                                .ifPresent(twin -> replay.repeated(step.leaf().index(), twin));
                    }
                });
                if (replay.time().isAfter(tip.time())) {
                    throw new FormatException("the checkpoint is dated before the last entry");
                }
                Report report = new Report(log.log().origin(), tip.tree(), rows.finish(), replay.warnings());
                further.accept(log.store().tree(), tip.size());
                return report;
            } catch (FormatException e) {
                throw Store.damaged(e.getMessage());
            }
        }
    }
}
