package dev.ledgerwitness.server.internal.witness;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Cosigns the checkpoints of the logs that it trusts, each only if it extends the last. Thread-safe. */
public final class Witness {
    private static final Logger LOG = LoggerFactory.getLogger(Witness.class);

    private final Map<Hash, WitnessedLog> logs = new HashMap<>();
    private final List<NoteSigner> signers;
    private final Clock clock;

    /**
     * Reads the state of each log. The server's own origin is left out even if it is listed: a cosignature on it is the
     * log's word for the time, and anyone could have an old checkpoint dated anew.
     */
    public Witness(Path folder, List<NoteKey> logKeys, String ownOrigin, List<NoteSigner> signers, Clock clock) {
        this.signers = List.copyOf(signers);
        this.clock = clock;
        logKeys.stream()
                .distinct()
                .collect(Collectors.groupingBy(NoteKey::name))
                .forEach((origin, keys) -> {
                    if (origin.equals(ownOrigin)) {
                        LOG.info("witness_for lists this log's own origin, which it never cosigns for others");
                    } else {
                        logs.put(WitnessedLog.originHash(origin), new WitnessedLog(origin, keys, folder));
                    }
                });
    }

    /** Blocks until the new state is synced. Fails with {@code malformed} if the old size is above the new one. */
    public WitnessAnswer add(AddCheckpoint request) {
        String origin = request.note().checkpoint().origin();
        WitnessedLog log = logs.get(WitnessedLog.originHash(origin));
        return log == null
                ? new WitnessAnswer.UnknownLog("this server does not witness the log " + Text.quote(origin)
                        + "; its operator can add the log's key to witness_for")
                : log.add(request, signers, clock);
    }

    /** The latest checkpoint cosigned for a log, with the log's signature. Never blocks. */
    public Optional<SignedCheckpoint> latest(Hash originHash) {
        return Optional.ofNullable(logs.get(originHash)).flatMap(WitnessedLog::latest);
    }

    public int logCount() {
        return logs.size();
    }
}
