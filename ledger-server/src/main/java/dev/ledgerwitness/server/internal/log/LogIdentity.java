package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.KeyHistory;
import dev.ledgerwitness.server.internal.data.LogKeys;
import dev.ledgerwitness.server.internal.data.Signers;
import dev.ledgerwitness.server.internal.publish.Peers;
import dev.ledgerwitness.server.internal.publish.WitnessClient;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import java.util.List;
import java.util.Optional;

/** Who a log is: its keys, loaded for its origin, and the peers that know it. */
public final class LogIdentity {
    private final LogSettings settings;
    private final Signers signers;
    private final List<NoteKey> logKeys;
    private final Peers peers;

    LogIdentity(LogKeys keys, String origin, LogSettings settings) {
        this.settings = settings;
        this.signers = keys.signers(origin);
        this.logKeys = keys.history().logKeys(signers);
        Policy log = KeyHistory.policyOf(logKeys);
        for (LogSettings.Witness witness : settings.witnesses()) {
            if (witness.key().name().equals(origin + "/witness")) {
                throw new LedgerException(
                        Code.BAD_USAGE,
                        "the log's own witness key is listed as an outside witness; remove it from the settings");
            }
        }
        this.peers = new Peers(
                log,
                settings.parties().stream()
                        .map(party -> new WitnessClient(
                                party.stream().map(LogSettings.Witness::key).toList(),
                                party.get(0).url(),
                                log,
                                settings.intervalOf(party.get(0)),
                                settings.quorumTimeout()))
                        .toList(),
                settings.mirrors());
    }

    public static LogKeys keysOf(DataDirectory data, LogSettings settings) {
        return new LogKeys(data, settings.logKeys(), settings.witnessKeys(), settings.mlDsa(), settings.keyTimeout());
    }

    /** Loads the keys of an existing log. */
    public static LogIdentity of(DataDirectory data, LogSettings settings, String origin) {
        if (!settings.origin().orElse(origin).equals(origin)) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the log in " + data + " is " + Text.quote(origin) + ", not "
                            + Text.quote(settings.origin().orElseThrow())
                            + "; an origin cannot change, so leave it out or give another --data");
        }
        LogKeys keys = keysOf(data, settings);
        keys.enableMlDsa();
        return new LogIdentity(keys, origin, settings);
    }

    public Signers signers() {
        return signers;
    }

    public Peers peers() {
        return peers;
    }

    public Policy policy(Optional<String> publicUrl) {
        return PolicyWriter.of(logKeys, signers, settings, publicUrl);
    }

    /** Whether clients that hold this log's policy would accept a checkpoint. */
    public boolean meetsQuorum(SignedCheckpoint note) {
        Policy policy = policy(Optional.empty());
        return policy.witnessed(policy.verifyWithoutQuorum(note)).isPresent();
    }

    /** A key takes over only after signing beside the one before it, so a mistaken key file can never start signing. */
    void requireHoldsSignerOf(SignedCheckpoint stored, DataDirectory data) {
        for (NoteKey.Type type : List.of(NoteKey.Type.ED25519, NoteKey.Type.ED25519_COSIGNATURE)) {
            if (signers.keys().stream().noneMatch(key -> key.type() == type && hasSigned(key, stored))) {
                throw new LedgerException(
                        Code.STORE_DAMAGED,
                        "the checkpoint in " + data + " is not signed by the "
                                + (type == NoteKey.Type.ED25519 ? "log" : "witness")
                                + " key that this server holds, so the keys and the database"
                                + " are of different logs or times. Put the right ones back. A new key must first sign beside the old one");
            }
        }
    }

    /** Whether a checkpoint that {@link #requireHoldsSignerOf} has passed was cosigned in the second that it is dated. */
    boolean hasDated(DatedCheckpoint head) {
        return signers.keys().stream()
                .filter(key -> key.type() == NoteKey.Type.ED25519_COSIGNATURE && hasSigned(key, head.note()))
                .flatMap(key -> head.note().signatures().stream()
                        .filter(line -> line.names(key))
                        .flatMap(line -> key.verify(head.note().checkpoint(), line).stream()))
                .anyMatch(signed -> signed.getEpochSecond() == head.time().getEpochSecond());
    }

    private static boolean hasSigned(NoteKey key, SignedCheckpoint note) {
        try {
            return !note.signatures().stream()
                    .filter(line -> line.names(key))
                    .map(line -> key.verify(note.checkpoint(), line))
                    .toList()
                    .isEmpty();
        } catch (VerificationException e) {
            return false;
        }
    }
}
