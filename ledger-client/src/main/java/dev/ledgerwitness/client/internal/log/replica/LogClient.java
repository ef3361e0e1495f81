package dev.ledgerwitness.client.internal.log.replica;

import dev.ledgerwitness.client.internal.base.http.BearerToken;
import dev.ledgerwitness.client.internal.base.http.Credentials;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.NoReply;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.log.evidence.Evidence;
import dev.ledgerwitness.client.internal.log.evidence.LogSignatures;
import dev.ledgerwitness.client.internal.log.source.ExportFile;
import dev.ledgerwitness.client.internal.log.source.ExportWriter;
import dev.ledgerwitness.client.internal.log.source.HttpLog;
import dev.ledgerwitness.client.internal.log.source.LogSource;
import dev.ledgerwitness.client.internal.log.source.LogWriter;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;

/** One log as a client sees it: the policy, the replica, and the way to the log or a mirror. Thread-safe. */
public final class LogClient implements AutoCloseable {
    public static final Duration DEFAULT_MAX_STALENESS = Duration.ofMinutes(15);

    private static final int REMEMBERED_HEADS = 10_000;

    private final Policy policy;
    private final Optional<String> location;
    private final Http http;
    private final Clock clock;
    private final Optional<LogSource> source;
    private final Replica replica;
    private final Set<TreeHead> consistent = ConcurrentHashMap.newKeySet();
    private final Map<TreeHead, ProofFile> unchecked = new ConcurrentHashMap<>();
    private final AtomicLong refreshes = new AtomicLong();
    private Optional<LedgerException> lastOutage = Optional.empty();

    /** Set while the last sync timed out. Verifications then do not wait again, until a sync by someone else ends. */
    private volatile Optional<LedgerException> silence = Optional.empty();

    /** {@code location} is a URL or a mirror's folder; without one, the policy's URL is used. */
    public LogClient(
            Policy policy,
            Path replicas,
            Optional<String> location,
            Optional<BearerToken> token,
            Http http,
            Clock clock) {
        this(policy, replicas, location, token, http, clock, line -> {});
    }

    /** {@code progress} hears how far the upgrade of an earlier release's replica has got, if that takes long. */
    public LogClient(
            Policy policy,
            Path replicas,
            Optional<String> location,
            Optional<BearerToken> token,
            Http http,
            Clock clock,
            Consumer<String> progress) {
        this.policy = policy;
        this.location = location.or(() -> urlIn(policy));
        this.http = this.location
                .map(where -> http.with(new Credentials(where, token)))
                .orElse(http);
        this.clock = clock;
        this.source = this.location.map(where -> LogSource.at(where, this.http));
        this.replica = new Replica(policy, replicas, clock, progress);
    }

    /** Reads from an export, which it closes, and makes no request. */
    public LogClient(Policy policy, Path replicas, ExportFile export, Clock clock, Consumer<String> progress) {
        this.policy = policy;
        this.location = Optional.empty();
        this.http = Http.DEFAULT;
        this.clock = clock;
        this.source = Optional.of(export);
        try {
            this.replica = new Replica(policy, replicas, clock, progress);
        } catch (RuntimeException e) {
            export.close();
            throw e;
        }
    }

    public static Optional<String> urlIn(Policy policy) {
        return policy.logs().stream().flatMap(log -> log.url().stream()).findFirst();
    }

    public Policy policy() {
        return policy;
    }

    public Clock clock() {
        return clock;
    }

    public LogSource source() {
        return source.orElseThrow(LogClient::noUrl);
    }

    /** Whether its source is a record of the past, and not the log or a mirror. */
    public boolean readsExport() {
        return source.filter(from -> !from.isLive()).isPresent();
    }

    /** The server's searches, which a mirror does not have. */
    public HttpLog api() {
        return new HttpLog(url(), http);
    }

    private URI url() {
        return Urls.prefix(location.orElseThrow(LogClient::noUrl));
    }

    private static LedgerException noUrl() {
        return new LedgerException(
                Code.LOG_UNREACHABLE, "the policy has no URL; add one to the end of its \"log\" line");
    }

    /** Runs {@code work} on one state of the replica. Readers take turns, so it must not wait on the network. */
    public <T> T read(Function<ReplicaView, T> work) {
        return replica.read(work);
    }

    /** What to tell the user if the replica cannot be saved, and so lasts only until this client is closed. */
    public Optional<String> unsavedWarning() {
        return replica.unsaved().map(UnsavedReplica::warning);
    }

    /** Fails unless the replica is kept on disk. */
    public void requireSaved() {
        replica.unsaved().ifPresent(unsaved -> {
            throw unsaved.refusal();
        });
    }

    /** Brings the replica up to date, and returns how many key entries were new. */
    public synchronized int sync() {
        Optional<LedgerException> timeout = Optional.empty();
        try {
            return replica.sync(source());
        } catch (NoReply e) {
            timeout = e.isSilence() ? Optional.of(e) : Optional.empty();
            throw e;
        } finally {
            silence = timeout;
        }
    }

    /** Writes all that another machine needs to bring its replica as far as this one. Sync first. */
    public void export(Path file) {
        WitnessedCheckpoint held = read(ReplicaView::checkpoint).orElseThrow();
        ExportWriter.write(
                file,
                held,
                source(),
                sink -> read(view -> {
                    view.keyEntriesBefore(held.size(), sink);
                    return view;
                }));
    }

    /** Trusts the log again after it was proven to misbehave. The replica's state and the evidence stay. */
    public void clearAlarm() {
        replica.clearAlarm();
    }

    /**
     * Syncs as {@code mode} says, for a verification that needs the first {@code size} entries. An outage is returned,
     * since a fresh replica can answer without the log. Proven misbehaviour, now or earlier, is thrown, and so is an
     * {@link UnusableAnswer}.
     */
    public Optional<LedgerException> refresh(RefreshMode mode, Duration maxStaleness, long size) {
        replica.requireNoAlarm();
        long seen = refreshes.get();
        if (mode == RefreshMode.NEVER || (mode == RefreshMode.WHEN_NEEDED && suffices(maxStaleness, size))) {
            return Optional.empty();
        }
        Optional<LedgerException> timeout = silence;
        if (timeout.isPresent()) {
            return timeout;
        }
        synchronized (this) {
            if (silence.isPresent()) {
                return silence;
            }
            // Threads that queued behind a refresh share its outcome, instead of each waiting out the same outage.
            if (refreshes.get() == seen || (lastOutage.isEmpty() && !suffices(maxStaleness, size))) {
                lastOutage = trySync();
                refreshes.incrementAndGet();
            }
            return lastOutage;
        }
    }

    private boolean suffices(Duration maxStaleness, long size) {
        try {
            return read(view ->
                    view.size() >= size && !view.requireFresh(maxStaleness).isEmpty());
        } catch (LedgerException stale) {
            return false;
        }
    }

    private Optional<LedgerException> trySync() {
        try {
            sync();
            return Optional.empty();
        } catch (Replica.QuorumMissing e) {
            // Such a checkpoint is never used, and says nothing against the ones before it.
            return Optional.of(new LedgerException(Code.QUORUM_UNAVAILABLE, e.getMessage()));
        } catch (UnusableAnswer e) {
            throw e;
        } catch (LedgerException e) {
            if (e.code().kind() == Code.Kind.RETRY || e.code() == Code.UPGRADE_NEEDED) {
                return Optional.of(e);
            }
            throw forVerifier(e);
        }
    }

    /** What the log did not sign, or signed with keys that the policy lacks, says nothing against a pack or a token. */
    private static LedgerException forVerifier(LedgerException failure) {
        if (failure instanceof Replica.UnprovenFault) {
            return new UnusableAnswer(Code.LOG_UNREACHABLE, failure.getMessage());
        }
        return switch (failure.code()) {
            case BAD_CHECKPOINT, WRONG_ORIGIN, PIN_MISMATCH ->
                new UnusableAnswer(Code.POLICY_MISMATCH, failure.getMessage());
            default -> failure;
        };
    }

    /** A warning while the replica's checkpoint shows that the log is moving to keys that the policy lacks. */
    public Optional<String> keyChange() {
        return read(ReplicaView::checkpoint).flatMap(held -> LogSignatures.keyChange(policy, held.note()));
    }

    /**
     * Whether a proof's tree, which the log signed, is shown to be consistent with the replica's. Without
     * {@code askLog} that is known only for trees of the same size and those checked before.
     *
     * @throws LedgerException {@code log_misbehaved} if it is not consistent, or {@code bad_proof} if a retired key may
     *     have signed it; else the outage or {@link UnusableAnswer} that kept it from being shown
     */
    public boolean checkConsistent(ProofFile proof, boolean askLog) {
        TreeHead head = proof.checkpoint().checkpoint().head();
        if (consistent.contains(head)) {
            return true;
        }
        Optional<SignedCheckpoint> held = read(ReplicaView::heldNote);
        long heldSize = held.map(note -> note.checkpoint().head().size()).orElse(0L);
        if (heldSize == 0 || (!askLog && heldSize != head.size())) {
            return false;
        }
        LogSource from = askLog ? source() : LogSource.none();
        try {
            Contradiction.requireConsistent(proof.checkpoint(), held.orElseThrow(), from);
        } catch (Contradiction e) {
            throw blame(proof, e, e.gather(from).with(proof));
        }
        // A prefix of the replica's tree stays one. A larger tree may yet turn out to be a fork.
        if (head.size() <= heldSize) {
            if (consistent.size() >= REMEMBERED_HEADS) {
                consistent.clear();
            }
            consistent.add(head);
        }
        return true;
    }

    /**
     * Shows that the replica's own tree has a proof's entry, for a proof whose tree cannot be compared with it.
     *
     * @throws LedgerException {@code bad_proof} if that tree has another entry there
     */
    public void checkIncluded(ProofFile proof) {
        TreeHead held = read(ReplicaView::heldNote).orElseThrow().checkpoint().head();
        Hash logged = source().leafHash(proof.index(), held.size());
        if (!source().inclusion(proof.index(), held.size()).proves(proof.index(), logged, held)) {
            throw new UnusableAnswer(
                    Code.LOG_UNREACHABLE, "the export's hashes do not lead to the log's signed root; export it again");
        }
        if (!logged.equals(TreeHash.leaf(proof.leaf()))) {
            throw new VerificationException(
                    Code.BAD_PROOF,
                    "the pack's proof is from another history than the replica's, which has a different entry "
                            + proof.index() + "; verify the pack online to get evidence of the fork");
        }
    }

    /** Anyone can put a proof in a pack, so only what the log of today signed may raise the alarm for all packs. */
    private LedgerException blame(ProofFile proof, Contradiction contradiction, Evidence evidence) {
        if (mayBeByRetiredKey(proof) && evidence.isProven(policy)) {
            return new VerificationException(
                    Code.BAD_PROOF,
                    "the pack's proof is from another history than the log's, and is signed with a key that the log may"
                            + " have retired; send the proof to the log's operator, since that key may have been stolen");
        }
        return forVerifier(replica.report(contradiction, evidence));
    }

    private boolean mayBeByRetiredKey(ProofFile proof) {
        VerifiedCheckpoint checkpoint = policy.verifyWithoutQuorum(proof.checkpoint());
        return LogSignatures.mayBeByRetiredKey(policy, checkpoint, read(ReplicaView::checkpoint));
    }

    /**
     * Leaves a proof for {@link #checkDeferred}. Returns false if too many are waiting, or if a retired key may have
     * signed it: such a fork raises no alarm, so a later check would stop nothing.
     */
    public boolean defer(ProofFile proof) {
        if (unchecked.size() >= REMEMBERED_HEADS || mayBeByRetiredKey(proof)) {
            return false;
        }
        unchecked.putIfAbsent(proof.checkpoint().checkpoint().head(), proof);
        return true;
    }

    /** Checks the proofs that were accepted without asking the log. A proven fork among them raises the alarm. */
    void checkDeferred() {
        // A failure ends the pass and keeps its proof. Shuffled, so that a log cannot shelter the rest behind that one.
        List<TreeHead> heads = new ArrayList<>(unchecked.keySet());
        Collections.shuffle(heads);
        for (TreeHead head : heads) {
            checkConsistent(Objects.requireNonNull(unchecked.get(head)), true);
            unchecked.remove(head);
        }
    }

    /** {@code file} is the manifest as it is on disk. */
    public LogWriter.Logged anchor(VerifiedManifest manifest, byte[] file) {
        return writer().anchor(manifest, file);
    }

    /** For a caller that knows the log to be alive, although one of its requests timed out. */
    public void forgetTimeout() {
        http.forgetTimeout();
    }

    /** Logs a statement, and then brings the replica up to date if the log can still be reached. */
    public LogWriter.Logged submit(SignedStatement statement) {
        LogWriter.Logged logged = writer().submit(statement);
        trySync();
        return logged;
    }

    private LogWriter writer() {
        return new LogWriter(policy, url(), http);
    }

    @Override
    public void close() {
        try (replica) {
            if (source.orElse(null) instanceof ExportFile export) {
                export.close();
            }
        }
    }
}
