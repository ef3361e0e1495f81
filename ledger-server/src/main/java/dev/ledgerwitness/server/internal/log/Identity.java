package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.LogKeys;
import dev.ledgerwitness.server.internal.data.Signers;
import dev.ledgerwitness.server.internal.publish.Peers;
import dev.ledgerwitness.server.internal.publish.WitnessClient;
import java.util.List;
import java.util.Optional;

/** Who a log is: its keys, loaded for its origin, and the peers that know it. */
public final class Identity {
    private final LogSettings settings;
    private final Signers signers;
    private final List<NoteKey> logKeys;
    private final Peers peers;

    Identity(LogKeys keys, String origin, LogSettings settings) {
        this.settings = settings;
        this.signers = keys.signers(origin);
        this.logKeys = keys.logKeys(signers);
        Policy log = Policies.ofLogKeys(logKeys);
        for (LogSettings.Witness witness : settings.witnesses()) {
            if (witness.key().name().equals(origin + "/witness")) {
                throw new LedgerException(
                        Code.BAD_USAGE,
                        "the log's own witness key is listed as an outside witness; remove it from the settings");
            }
        }
        this.peers = new Peers(
                log,
                settings.witnesses().stream()
                        .map(witness -> new WitnessClient(witness.key(), witness.url(), log))
                        .toList(),
                settings.mirrors());
    }

    public static LogKeys keysOf(DataDirectory data, LogSettings settings) {
        return new LogKeys(data, settings.logKeys(), settings.witnessKeys(), settings.mlDsa());
    }

    /** Loads the keys of an existing log. */
    public static Identity of(DataDirectory data, LogSettings settings, String origin) {
        if (!settings.origin().orElse(origin).equals(origin)) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the log in " + data + " is " + Text.quote(origin) + ", not "
                            + Text.quote(settings.origin().orElseThrow())
                            + "; an origin cannot change, so leave it out or give another --data");
        }
        LogKeys keys = keysOf(data, settings);
        keys.enableMlDsa();
        return new Identity(keys, origin, settings);
    }

    public Signers signers() {
        return signers;
    }

    public Peers peers() {
        return peers;
    }

    public Policy policy(Optional<String> publicUrl) {
        return Policies.of(logKeys, signers, settings, publicUrl);
    }

    /** Fails unless one of this log's keys, present or past, signed the note. */
    public VerifiedCheckpoint verify(SignedCheckpoint note) {
        return peers.log().verifyWithoutQuorum(note);
    }

    /** A key takes over only after signing beside the one before it, so a mistaken key file can never start signing. */
    void requireHoldsSignerOf(SignedCheckpoint stored, DataDirectory data) {
        try {
            Policies.ofLogKeys(signers.logs().stream().map(NoteSigner::key).toList())
                    .verifyWithoutQuorum(stored);
        } catch (VerificationException e) {
            throw new LedgerException(
                    Code.STORE_DAMAGED,
                    "the checkpoint in " + data
                            + " is not signed by the log key that this server holds, so the keys and the database"
                            + " are of different logs or times. Put the right ones back. A new key must first sign beside the old one",
                    e);
        }
    }
}
