package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.server.internal.log.LogIdentity;
import dev.ledgerwitness.server.internal.store.Salvage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** A {@code db} folder, whether or not RocksDB could open it. */
final class DatabaseCopy implements LogCopy {
    private final String name;
    private final Salvage salvage;
    private final List<VerifiedCheckpoint> checkpoints = new ArrayList<>();

    /** The size from which its entries are passed over. */
    private long end = Long.MAX_VALUE;

    /** @param acknowledged a size above which nobody has heard of any round in this database's write-ahead log */
    DatabaseCopy(Path folder, LogIdentity log, OptionalLong acknowledged, Consumer<String> warnings) {
        this.name = InputFiles.show(folder);
        this.salvage = new Salvage(folder, warnings);
        try {
            salvage.flushedCheckpoint()
                    .flatMap(note -> LogCopy.verify(name, note, log, warnings))
                    .ifPresent(checkpoints::add);
            salvage.loggedCheckpoint()
                    .flatMap(note -> LogCopy.verify(name, note, log, warnings))
                    .ifPresent(logged -> takeUnlessTorn(logged, acknowledged.orElse(logged.size()), warnings));
        } catch (RuntimeException e) {
            salvage.close();
            throw e;
        }
    }

    /** A power cut can tear one round and spare a later one, and a start would drop them both. */
    private void takeUnlessTorn(VerifiedCheckpoint logged, long acknowledged, Consumer<String> warnings) {
        long kept = checkpoints.stream().mapToLong(VerifiedCheckpoint::size).reduce(acknowledged, Math::max);
        Set<Long> intact = new HashSet<>();
        salvage.leaves(kept, logged.size(), (index, leaf) -> intact.add(index));
        if (kept + intact.size() >= logged.size()) {
            checkpoints.add(logged);
        } else {
            end = kept;
            warnings.accept("dropping the entries from " + kept + " on in " + name
                    + ": some are damaged, and the guard shows that none was acknowledged");
        }
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public List<VerifiedCheckpoint> checkpoints() {
        return List.copyOf(checkpoints);
    }

    @Override
    public void offer(BundleDraft draft) {
        long to = Math.min(draft.end(), end);
        if (to <= draft.start()) {
            return;
        }
        salvage.leafHashes(draft.start(), to, draft::addHash);
        salvage.leaves(draft.start(), to, (index, leaf) -> draft.addLeaf(index, leaf, name));
        if (!LongStream.range(draft.start(), to).allMatch(draft::hasLeaf)) {
            salvage.carvedLeaves(draft.start(), to, (index, leaf) -> draft.addLeaf(index, leaf, name));
        }
    }

    @Override
    public boolean holds(long index) {
        List<byte[]> found = new ArrayList<>();
        salvage.leaves(index, Math.min(index + 1, end), (at, leaf) -> found.add(leaf));
        return !found.isEmpty();
    }

    @Override
    public boolean awaitsSignature(long index) {
        return salvage.awaitsSignature(index);
    }

    @Override
    public void close() {
        salvage.close();
    }
}
