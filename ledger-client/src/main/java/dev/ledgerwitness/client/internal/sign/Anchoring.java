package dev.ledgerwitness.client.internal.sign;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.source.LogWriter;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import java.nio.file.Path;

/** Logs a pack's manifest, and saves the proof with the pack. */
public final class Anchoring {
    private Anchoring() {}

    /** Logs the manifest as it is on disk. */
    public static LogWriter.Logged anchor(PackLocation location, IntactPack pack, LogClient log) {
        Path proof = location.proofToChange();
        return saveProof(log.anchor(pack.manifest(), pack.manifestFile()), proof);
    }

    /** Asks the log before it saves the new manifest, so that a refusal leaves the pack as it was. */
    public static LogWriter.Logged anchorAndSave(SignedPack pack, LogClient log) {
        Path proof = pack.location().proofToChange();
        LogWriter.Logged logged = log.anchor(pack.manifest(), pack.manifest().bytes());
        pack.save();
        return saveProof(logged, proof);
    }

    private static LogWriter.Logged saveProof(LogWriter.Logged logged, Path file) {
        DurableFiles.replace(file, logged.proof().text().getBytes(UTF_8));
        return logged;
    }
}
