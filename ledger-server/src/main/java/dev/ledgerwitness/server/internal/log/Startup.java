package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.DirectoryLock;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.data.LogKeys;
import dev.ledgerwitness.server.internal.data.Membership;
import dev.ledgerwitness.server.internal.publish.PeerTree;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.NativeLibrary;
import dev.ledgerwitness.server.internal.store.Store;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes a new log, and decides whether an existing one is safe to sign. The caller holds the directory's lock. */
public final class Startup {
    private static final Logger LOG = LoggerFactory.getLogger(Startup.class);

    private Startup() {}

    /** Makes a log on the operator's say-so, with whatever keys are supplied or already in {@code keys/}. */
    public static LogIdentity init(Path directory, LogSettings settings, Clock clock) {
        DataDirectory data = new DataDirectory(directory);
        DirectoryLock lock = DirectoryLock.acquire(data);
        try (lock) {
            Membership.requireNone(data, "holds no other log; give another --data");
            return create(data, settings, clock);
        }
    }

    /** Returns whether it made a log, which it does unasked only where there is no trace of one. */
    static boolean createIfAbsent(DataDirectory data, LogSettings settings, Clock clock) {
        if (data.hasDatabase()) {
            return false;
        }
        if (data.hasKeys() || !settings.logKeys().isEmpty()) {
            throw noDatabase(data);
        }
        create(data, settings, clock);
        return true;
    }

    static LedgerException noDatabase(DataDirectory data) {
        return new LedgerException(
                Code.STORE_DAMAGED,
                "the log has keys, but its database " + InputFiles.show(data.database())
                        + " is missing or empty, and starting afresh could"
                        + " sign a second history. Put the database back, or run `ledger-server restore --from BACKUP`."
                        + " If these keys have never signed an entry, run `ledger-server init`");
    }

    /** The checkpoint is written last, so that {@code init} can finish what a crash here leaves. */
    private static LogIdentity create(DataDirectory data, LogSettings settings, Clock clock) {
        NativeLibrary.loadFrom(data.nativeLibrary());
        OptionalLong guarded = Files.exists(data.guard())
                ? OptionalLong.of(Guard.read(data.guard()).tree().size())
                : OptionalLong.empty();
        if (data.hasDatabase() && (guarded.orElse(-1) != 0 || hasCheckpoint(data))) {
            throw new LedgerException(Code.BAD_USAGE, data + " already holds a log; `ledger-server serve` runs it");
        }
        if (guarded.orElse(0) > 0) {
            throw new LedgerException(
                    Code.STORE_DAMAGED,
                    "the keys in " + data + " have already signed " + guarded.getAsLong()
                            + " entries, so a new log would fork that one; run `ledger-server restore`, or give another --data");
        }
        LogKeys keys = LogIdentity.keysOf(data, settings);
        // The guard is written before the list of keys, so a list without one came from a backup of a log.
        if (guarded.isEmpty() && keys.history().recordedOrigin().isPresent()) {
            throw new LedgerException(
                    Code.STORE_DAMAGED,
                    "the keys in " + data + " have already signed for "
                            + Text.quote(keys.history().recordedOrigin().get())
                            + ", so a new log could fork that one; run `ledger-server restore`, or give another --data");
        }
        String origin = keys.history().recordedOrigin().or(settings::origin).orElseGet(LogKeys::randomOrigin);
        keys.generateMissing();
        LogIdentity identity = LogIdentity.of(data, settings, origin);
        Instant now = Instant.ofEpochMilli(clock.millis());
        DatedCheckpoint empty = new DatedCheckpoint(identity.signers().sign(TreeHead.EMPTY, now), now);
        Guard.create(data.guard(), new Guard.Mark(TreeHead.EMPTY, now));
        keys.history().record(identity.signers(), empty.note());
        try (Store store = Store.create(data.database())) {
            store.commit(store.newBatch(), empty);
        }
        return identity;
    }

    private static boolean hasCheckpoint(DataDirectory data) {
        try (Store store = Store.create(data.database())) {
            return store.committed().isPresent();
        }
    }

    /**
     * Decides whether the database may be opened for writing, which deletes whatever RocksDB could not recover. A refusal
     * here leaves every file as it was, for {@code restore} to read.
     */
    static LogIdentity inspect(DataDirectory data, LogSettings settings) {
        try (Store store = Store.inspect(data.database())) {
            DatedCheckpoint head = store.committed().orElseThrow(() -> noDatabase(data));
            LogIdentity identity = identify(data, settings, head);
            Optional<Path> torn = store.checkRecovery(head);
            if (Membership.of(data).isPresent()) {
                // The bucket has whatever the database lacks, and the guard is compared once the node has caught up.
                return identity;
            }
            PeerTree.of("the guard", Guard.read(data.guard()).tree())
                    .requireWithin(store.tree(), store.tip().size());
            if (!Guard.isWhole(data.guard())) {
                if (torn.isPresent()) {
                    throw Store.damaged(
                            "the end of " + InputFiles.show(torn.get())
                                    + " is damaged, and so is half of the guard, so nothing shows that no acknowledged entry was there");
                }
                LOG.warn(
                        "Half of the guard {} is damaged, and will be written again; check its disk",
                        InputFiles.show(data.guard()));
            }
            torn.ifPresent(file -> LOG.warn(
                    "Dropping the damaged end of {}, as a power cut can leave. The guard shows that no acknowledged entry was in it",
                    InputFiles.show(file)));
            return identity;
        }
    }

    /** Loads the keys, and checks that they signed the stored checkpoint at the stored time. */
    private static LogIdentity identify(DataDirectory data, LogSettings settings, DatedCheckpoint head) {
        if (!data.hasKeys()) {
            throw new LedgerException(
                    Code.STORE_DAMAGED,
                    "the log has a database, but " + InputFiles.show(data.keys())
                            + " is missing or empty; put the keys back, then run `ledger-server restore`");
        }
        LogIdentity identity =
                LogIdentity.of(data, settings, head.note().checkpoint().origin());
        identity.requireHoldsSignerOf(head.note(), data);
        if (!identity.hasDated(head)) {
            throw Store.damaged("the time stored with the checkpoint is not the one that was signed");
        }
        return identity;
    }

    /** Goes on from an inspected store. */
    static void resume(Store store, LogIdentity identity) {
        store.resume(store.committed().orElseThrow());
        if (!hasSoundPublished(store, identity.peers().log())) {
            LOG.warn(
                    "The stored copy of the published checkpoint is damaged, so the newest checkpoint takes its place");
            store.markPublished(Optional.empty());
        }
    }

    private static boolean hasSoundPublished(Store store, Policy log) {
        try {
            store.published()
                    .map(shown -> log.verifyWithoutQuorum(shown.note()).head())
                    .ifPresent(tree -> PeerTree.of("a reader", tree)
                            .requireWithin(store.tree(), store.tip().size()));
            return true;
        } catch (LedgerException e) {
            return false;
        }
    }
}
