package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.Folders;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSignature;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.DirectoryLock;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.data.LogKeys;
import dev.ledgerwitness.server.internal.data.Membership;
import dev.ledgerwitness.server.internal.log.LogIdentity;
import dev.ledgerwitness.server.internal.log.LogSettings;
import dev.ledgerwitness.server.internal.publish.PeerTree;
import dev.ledgerwitness.server.internal.publish.Peers;
import dev.ledgerwitness.server.internal.sequencer.LogClock;
import dev.ledgerwitness.server.internal.store.Batch;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.NativeLibrary;
import dev.ledgerwitness.server.internal.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Rebuilds a log's database from whatever copies there are. The new one is built aside, and is signed and moved into
 * place only once it extends every checkpoint that is known. The old one is kept.
 */
public final class Restore {
    /**
     * What the operator gives.
     *
     * @param assumeNewest go on although neither the guard nor the witnesses can show that no later tree was signed
     * @param http reads the copies that are URLs, with the token for one of them
     */
    public record Request(
            List<String> from, boolean assumeNewest, Progress progress, Consumer<String> warnings, Http http) {
        public Request(List<String> from, boolean assumeNewest, Progress progress, Consumer<String> warnings) {
            this(from, assumeNewest, progress, warnings, Http.DEFAULT);
        }
    }

    /** The restored log, and where its former database went. */
    public record Report(String origin, TreeHead tree, Optional<Path> replaced) {}

    private final DataDirectory data;
    private final LogSettings settings;
    private final Request request;
    private final LogKeys keys;
    private final LogIdentity identity;
    private final List<PeerTree> known = new ArrayList<>();
    private Instant floor = Instant.EPOCH;

    private Restore(DataDirectory data, LogSettings settings, Request request) {
        this.data = data;
        this.settings = settings;
        this.request = request;
        this.keys = LogIdentity.keysOf(data, settings);
        String origin = keys.history()
                .recordedOrigin()
                .or(settings::origin)
                .orElseThrow(() -> new LedgerException(
                        Code.BAD_USAGE, "keys/public is missing, so give the log's name with --origin"));
        this.identity = LogIdentity.of(data, settings, origin);
    }

    public static Report run(Path directory, LogSettings settings, Request request, Clock clock) {
        DataDirectory data = new DataDirectory(directory);
        Membership.requireNone(
                data,
                "a restore could fork the log. Move its db folder aside and start the node, which rebuilds it from the bucket");
        if (!data.hasKeys() && settings.logKeys().isEmpty()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "there are no keys in " + InputFiles.show(data.keys())
                            + ", and a backup holds none; name the log's directory with --data, or first put its key files back");
        }
        DirectoryLock lock = DirectoryLock.acquire(data);
        try (lock) {
            NativeLibrary.loadFrom(data.nativeLibrary());
            return new Restore(data, settings, request).run(clock);
        }
    }

    private Report run(Clock clock) {
        Path database = data.replaceableDatabase();
        Path staging = database.resolveSibling(database.getFileName() + ".restoring");
        DatedCheckpoint head;
        Optional<Guard.Mark> mark = readGuard();
        // Only with both slots intact does the guard show how far the log went, and not just how far it went at least.
        Optional<Guard.Mark> limit = mark.filter(read -> Guard.isWhole(data.guard()));
        try (LogCopies copies = new LogCopies(identity, request.warnings(), request.http())) {
            copies.addPresent(
                    data.database(),
                    limit.stream().mapToLong(whole -> whole.tree().size()).findFirst());
            request.from().forEach(copies::add);
            settings.mirrors().stream()
                    .filter(mirror -> !request.from().contains(mirror))
                    .forEach(copies::addIfUsable);
            SignedCheckpoint target = target(copies, mark);
            long size = target.checkpoint().head().size();
            survey(copies, target, limit.isPresent());
            Folders.remove(staging);
            try (Store store = Store.create(staging)) {
                head = rebuild(store, copies, size, clock);
            } catch (FormatException e) {
                throw refusal(e.getMessage() + ". Give another copy with --from");
            }
            Guard.create(data.guard(), new Guard.Mark(head.tree(), head.time()));
            keys.history().record(identity.signers(), head.note());
            return new Report(identity.signers().origin(), head.tree(), install(staging, database, head));
        } finally {
            Folders.remove(staging);
        }
    }

    /** The largest tree whose root is known. The guard's will do where the checkpoint of that size is lost. */
    private SignedCheckpoint target(LogCopies copies, Optional<Guard.Mark> mark) {
        Optional<SignedCheckpoint> newest = copies.newestCheckpoint().map(VerifiedCheckpoint::note);
        if (copies.all().isEmpty()) {
            throw new LedgerException(
                    Code.BAD_USAGE, "there is nothing to restore from; give --from with a backup or a mirror");
        }
        checkKeys(newest.map(SignedCheckpoint::signatures).orElse(List.of()));
        long reached = newest.map(note -> note.checkpoint().head().size()).orElse(-1L);
        Optional<Guard.Mark> ahead = mark.filter(guarded -> guarded.tree().size() > reached);
        if (ahead.isEmpty()) {
            return newest.orElseThrow(
                    () -> refusal(
                            "the guard is lost and no copy has a checkpoint, so nothing shows which entries the log signed. Give another copy with --from"));
        }
        TreeHead tree = ahead.get().tree();
        if (tree.size() > 0
                && !copies.gather(BundleDraft.endingAt(tree.size() - 1).bundle())
                        .hasLeaf(tree.size() - 1)) {
            throw outOfReach(PeerTree.of("the guard", tree), Math.max(reached, 0));
        }
        // The log has signed this very tree at this very time before, so this says nothing new.
        return identity.signers().sign(tree, ahead.get().time());
    }

    /** A new witness key is let through, as nothing else can replace one that is lost. */
    private void checkKeys(List<NoteSignature> newest) {
        Predicate<NoteSigner> hasSigned = signer -> keys.history().recorded().contains(signer.key())
                || newest.stream().anyMatch(line -> line.names(signer.key()));
        if (identity.signers().logs().stream().noneMatch(hasSigned)) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the log key that this server holds has never signed for this log; put the right one back");
        }
        if (identity.signers().witnesses().stream()
                .filter(signer -> signer.key().type() == NoteKey.Type.ED25519_COSIGNATURE)
                .noneMatch(hasSigned)) {
            request.warnings()
                    .accept(
                            "the witness key that this server holds has never signed for this log, so clients will reject it"
                                    + " until they take the new policy. If that is a mistake, put the right key back and restore again");
        }
    }

    /** Gathers every tree and time that the log is known to have signed, and fails if the copies cannot reach them. */
    private void survey(LogCopies copies, SignedCheckpoint target, boolean guarded) {
        long size = target.checkpoint().head().size();
        for (LogCopy copy : copies.all()) {
            for (VerifiedCheckpoint checkpoint : copy.checkpoints()) {
                known.add(PeerTree.of(copy.name(), checkpoint.head()));
                checkpoint.logTime().ifPresent(this::notBefore);
            }
        }
        List<PeerTree> witnessed =
                new Peers(identity.peers().log(), identity.peers().witnesses(), List.of()).ask(target);
        known.addAll(witnessed);
        for (PeerTree seen : known) {
            if (seen.size() > size) {
                throw outOfReach(seen, size);
            }
        }
        // A round that was committed and not signed was never heard of, unless the guard cannot show that.
        copies.holding(size)
                .filter(copy -> !(guarded && copy.awaitsSignature(size)))
                .ifPresent(copy -> {
                    throw refusal(copy.name() + " has more than the " + size
                            + " entries of the newest checkpoint that can be read, so the log signed a larger tree."
                            + " Give a copy that has its checkpoint with --from, and check that keys/ is the newest");
                });
        // So many witnesses that every possible quorum has one of them.
        long answered = witnessed.stream().map(PeerTree::source).distinct().count();
        boolean vouched =
                settings.quorum() > 0 && answered > identity.peers().witnesses().size() - settings.quorum();
        if (!guarded && !vouched && !request.assumeNewest()) {
            throw refusal(
                    "the guard is lost or damaged and too few witnesses answered, so nothing shows that the log never signed more than the "
                            + size + " entries of the newest copy. If it did, signing again forks it."
                            + " Ask its monitors for their newest checkpoint, and if that is no larger, add --assume-newest");
        }
    }

    private static LedgerException outOfReach(PeerTree seen, long size) {
        return refusal(seen.source() + " has seen " + seen.size() + " entries, but the newest copy has only " + size
                + ", and signing that would fork the log. Give a newer copy with --from; if there is none, this log can only be"
                + " served as a mirror, and a new one must take over");
    }

    private Optional<Guard.Mark> readGuard() {
        try {
            Guard.Mark mark = Guard.read(data.guard());
            known.add(PeerTree.of("the guard", mark.tree()));
            notBefore(mark.time());
            return Optional.of(mark);
        } catch (LedgerException e) {
            if (e.code() == Code.UNREADABLE) {
                throw e;
            }
            return Optional.empty();
        }
    }

    private void notBefore(Instant time) {
        floor = time.isAfter(floor) ? time : floor;
    }

    private DatedCheckpoint rebuild(Store store, LogCopies copies, long size, Clock clock) {
        LeafReplay replay = new LeafReplay(identity.signers().origin());
        for (long number = 0; number * Tile.FULL_WIDTH < size; number++) {
            Batch batch = store.newBatch();
            for (byte[] leaf : copies.read(Tile.at(Tile.ENTRIES, number, size).orElseThrow())) {
                replay.append(leaf, batch);
            }
            store.stage(batch);
            request.progress().reached(batch.size(), size);
        }
        for (PeerTree seen : known) {
            if (!seen.agreesWith(store.tree())) {
                throw new FormatException("the entries do not give the tree of size " + seen.size() + " that "
                        + seen.source() + " has seen"
                        + copies.doubt().map(doubt -> ": " + doubt).orElse(""));
            }
        }
        replay.warnings().forEach(request.warnings());
        notBefore(replay.time());
        Instant now = new LogClock(clock, System::nanoTime, floor).now();
        Batch nothing = store.newBatch();
        DatedCheckpoint head = new DatedCheckpoint(identity.signers().sign(nothing.tree(), now), now);
        store.commit(nothing, head);
        return head;
    }

    /** A crash between the two moves leaves no database, so the log refuses to start until a restore is run again. */
    private Optional<Path> install(Path staging, Path database, DatedCheckpoint head) {
        Path aside = database.resolveSibling(
                database.getFileName() + ".replaced-" + head.time().toEpochMilli());
        boolean replacing = data.hasDatabase();
        try {
            if (replacing) {
                Files.move(database, aside);
            }
            Files.move(staging, database, StandardCopyOption.ATOMIC_MOVE);
            DurableFiles.syncDirectory(database.resolve(".."));
        } catch (IOException e) {
            throw InputFiles.failure("replace", database, e);
        }
        return replacing ? Optional.of(aside) : Optional.empty();
    }

    private static LedgerException refusal(String why) {
        return new LedgerException(Code.STORE_DAMAGED, "nothing was restored: " + why);
    }
}
