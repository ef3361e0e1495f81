package dev.ledgerwitness.client.internal.log.replica;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.log.evidence.Evidence;
import dev.ledgerwitness.client.internal.log.evidence.LogSignatures;
import dev.ledgerwitness.client.internal.log.source.LogSource;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The replica of one log. Thread-safe, and safe for several processes: a sync holds up a reader only if the replica
 * is {@linkplain UnsavedReplica in memory}.
 */
final class Replica implements AutoCloseable {
    private record Checked(SignedCheckpoint note, Optional<WitnessedCheckpoint> checkpoint) {}

    /** The log signed the checkpoint, and too few witnesses did. */
    static final class QuorumMissing extends LedgerException {
        private static final long serialVersionUID = 1;

        private QuorumMissing(String message) {
            super(Code.BAD_CHECKPOINT, message);
        }
    }

    /** The log's answers do not fit together, and its signatures do not prove that it gave them. */
    static final class UnprovenFault extends LedgerException {
        private static final long serialVersionUID = 1;

        private UnprovenFault(String message) {
            super(Code.LOG_MISBEHAVED, message);
        }
    }

    private final Policy policy;
    private final Path folder;
    private final Clock clock;
    private final Consumer<String> progress;
    private final Optional<UnsavedReplica> unsaved;
    private final ReplicaStore reader;
    private @Nullable ReplicaStore writer;
    private volatile @Nullable Checked lastChecked;

    /** Each origin has a folder of its own below {@code replicas}, so no log can take over another's state. */
    Replica(Policy policy, Path replicas, Clock clock, Consumer<String> progress) {
        this.policy = policy;
        this.folder = replicas.resolve(
                Hash.sha256(policy.origin().getBytes(UTF_8)).hex().substring(0, 32));
        this.clock = clock;
        this.progress = progress;
        this.unsaved = UnsavedReplica.of(replicas, folder);
        this.reader = new ReplicaStore(folder, policy.origin(), progress, unsaved.isPresent());
    }

    Optional<UnsavedReplica> unsaved() {
        return unsaved;
    }

    <T> T read(Function<ReplicaView, T> work) {
        return reader.database().read(() -> {
            Optional<ReplicaStore.Held> held = reader.held();
            return work.apply(
                    new ReplicaView(reader, held, held.flatMap(state -> check(state.note())), clock.instant()));
        });
    }

    private Optional<WitnessedCheckpoint> check(SignedCheckpoint note) {
        Checked checked = lastChecked;
        if (checked == null || !checked.note().equals(note)) {
            checked = new Checked(note, ReplicaView.underPolicy(note, policy));
            lastChecked = checked;
        }
        return checked.checkpoint();
    }

    /** Fails while the replica holds proof that the log misbehaved. */
    void requireNoAlarm() {
        Optional<LedgerException> alarm = reader.database().read(() -> reader.notice(Code.LOG_MISBEHAVED));
        if (alarm.isPresent()) {
            throw alarm.get();
        }
    }

    synchronized void clearAlarm() {
        ReplicaStore store = writer();
        store.database().write(() -> {
            store.clear(Code.LOG_MISBEHAVED);
            return store;
        });
    }

    /** Returns how many key entries were new. */
    synchronized int sync(LogSource source) {
        requireNoAlarm();
        SignedCheckpoint note = source.checkpoint();
        WitnessedCheckpoint checkpoint = check(note).orElseGet(() -> explainRefusal(note));
        Instant now = clock.instant();
        Duration ahead = Duration.between(now, checkpoint.time().orElse(now));
        if (ahead.compareTo(ReplicaView.MAX_SKEW) > 0) {
            throw new UnusableAnswer(
                    Code.REPLICA_STALE,
                    "the log's signed time is " + Durations.format(ahead)
                            + " ahead of this machine's clock; set this clock or, if it is right, tell the log's operator");
        }
        try {
            int added = new ReplicaSync(writer(), source, checkpoint).run(policy, now);
            requireSameLog();
            return added;
        } catch (Contradiction e) {
            requireSameLog();
            throw report(e, e.gather(source));
        }
    }

    private WitnessedCheckpoint explainRefusal(SignedCheckpoint note) {
        Optional<String> keyChange = LogSignatures.keyChange(policy, note);
        try {
            policy.verifyWithoutQuorum(note);
        } catch (VerificationException e) {
            throw new VerificationException(
                    e.code(),
                    e.getMessage() + "; " + keyChange.orElse("check that the URL, mirror or export is that log's"));
        }
        try {
            return policy.verify(note);
        } catch (VerificationException e) {
            throw new QuorumMissing(
                    e.getMessage() + keyChange.map(advice -> "; " + advice).orElse(""));
        }
    }

    /** After a change of the log's key, a sync that carries on the same tree replaces the old key's checkpoint. */
    private void requireSameLog() {
        try {
            read(view -> view.checkpoint().isPresent() ? Optional.<SignedCheckpoint>empty() : view.heldNote())
                    .ifPresent(policy::verifyWithoutQuorum);
        } catch (VerificationException e) {
            throw new VerificationException(
                    Code.PIN_MISMATCH,
                    "the replica follows a log of the same origin under another key, and this log does not carry on its"
                            + " tree; if the log was really made anew, move " + InputFiles.show(folder) + " away");
        }
    }

    /** Keeps the evidence. Only what the log signed raises the alarm, or anyone on the path could. */
    synchronized LedgerException report(Contradiction contradiction, Evidence evidence) {
        boolean proven = evidence.isProven(policy);
        String message = "the log " + Text.quote(policy.origin())
                + (proven ? " misbehaved: " : ", or a mirror or proxy of it, misbehaved: ") + contradiction.getMessage()
                + ". " + save(evidence, proven);
        if (!proven) {
            return new UnprovenFault(message);
        }
        LedgerException failure = new LedgerException(Code.LOG_MISBEHAVED, message);
        writer().post(failure, 0);
        return failure;
    }

    private String save(Evidence evidence, boolean proven) {
        String alarm = proven && unsaved.isEmpty()
                ? ". Nothing verifies against this log until you run: ledger sync --clear-alarm"
                : "";
        try {
            String file = InputFiles.show(evidence.writeTo(folder.resolve("evidence")));
            return (proven
                            ? "Its own signatures prove it, in "
                            : "Its signatures do not prove it, so damage on the way could be the cause. What it sent is in ")
                    + file
                    + alarm;
        } catch (LedgerException e) {
            return "The evidence could not be kept (" + e.getMessage() + ")" + alarm;
        }
    }

    private synchronized ReplicaStore writer() {
        if (unsaved.isPresent()) {
            return reader;
        }
        if (writer == null) {
            writer = new ReplicaStore(folder, policy.origin(), progress, false);
        }
        return writer;
    }

    @Override
    public synchronized void close() {
        try (reader) {
            if (writer != null) {
                writer.close();
            }
        }
    }
}
