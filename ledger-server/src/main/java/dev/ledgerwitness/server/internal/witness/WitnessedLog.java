package dev.ledgerwitness.server.internal.witness;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSignature;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One log that this server witnesses, with the latest checkpoint cosigned for it, which is one file. */
final class WitnessedLog {
    private static final Logger LOG = LoggerFactory.getLogger(WitnessedLog.class);
    private static final int FORMAT = 1;
    private static final int MAX_FILE_BYTES = 8 * SignedCheckpoint.MAX_BYTES;

    private final String origin;
    private final List<NoteKey> keys;
    private final Path file;
    private final Path forkFile;
    private volatile Optional<SignedCheckpoint> latest;

    /** Set while a write has an unknown outcome. Only the file can then say what the latest checkpoint is. */
    private boolean unsure;

    WitnessedLog(String origin, List<NoteKey> keys, Path folder) {
        this.origin = origin;
        this.keys = List.copyOf(keys);
        String name = originHash(origin).hex();
        file = folder.resolve(name + ".json");
        forkFile = folder.resolve(name + ".fork");
        latest = read(file);
    }

    static Hash originHash(String origin) {
        return Hash.sha256(origin.getBytes(UTF_8));
    }

    Optional<SignedCheckpoint> latest() {
        return latest;
    }

    WitnessAnswer add(AddCheckpoint request, List<NoteSigner> signers, Clock clock) {
        Checkpoint checkpoint = request.note().checkpoint();
        List<NoteSignature> trusted = new ArrayList<>();
        for (NoteKey key : keys) {
            List<NoteSignature> lines = request.note().signatures().stream()
                    .filter(line -> line.names(key))
                    .distinct()
                    .toList();
            try {
                lines.forEach(line -> key.verify(checkpoint, line));
            } catch (VerificationException e) {
                return new WitnessAnswer.NotSigned(e.getMessage());
            }
            lines.stream().findFirst().ifPresent(trusted::add);
        }
        if (trusted.isEmpty()) {
            return new WitnessAnswer.NotSigned(
                    "the checkpoint has no signature by a key that this witness trusts for " + Text.quote(origin));
        }
        if (request.oldSize() > request.head().size()) {
            throw new FormatException("the old size, " + request.oldSize() + ", is above the checkpoint's size, "
                    + request.head().size());
        }
        return advance(request, new SignedCheckpoint(checkpoint, trusted), signers, clock);
    }

    /** The check against the latest checkpoint and the write of the next are one step, or a race could roll back. */
    private synchronized WitnessAnswer advance(
            AddCheckpoint request, SignedCheckpoint verified, List<NoteSigner> signers, Clock clock) {
        if (unsure) {
            latest = read(file);
            unsure = false;
        }
        TreeHead known = latest.map(note -> note.checkpoint().head()).orElse(TreeHead.EMPTY);
        if (request.oldSize() != known.size()) {
            return new WitnessAnswer.Conflict(known.size());
        }
        if (!request.proof().proves(known, request.head())) {
            return inconsistent(request, verified, known);
        }
        Instant now = clock.instant();
        if (now.getEpochSecond() <= 0) {
            throw new LedgerException(
                    Code.NOT_READY, "the witness's clock is not set, so it cannot date a cosignature");
        }
        List<NoteSignature> lines = cosign(verified.checkpoint(), signers, now);
        SignedCheckpoint cosigned = verified.with(lines);
        if (!latest.equals(Optional.of(cosigned))) {
            unsure = true;
            write(cosigned);
            unsure = false;
            latest = Optional.of(cosigned);
        }
        return new WitnessAnswer.Cosigned(lines, request.head().size() > known.size());
    }

    /** Why a key in a device failed is for the operator, since it names paths and tokens. */
    private List<NoteSignature> cosign(Checkpoint checkpoint, List<NoteSigner> signers, Instant now) {
        try {
            return signers.stream().map(signer -> signer.sign(checkpoint, now)).toList();
        } catch (LedgerException e) {
            LOG.error("Cannot cosign for {}: {}", origin, e.getMessage());
            throw new LedgerException(
                    Code.NOT_READY,
                    "the witness cannot sign at the moment; the cause is in the server's log, and a retry is safe",
                    e);
        }
    }

    /** Anyone can send a bad proof. Two signed roots for one size are the log's own doing, so the first pair is kept. */
    private WitnessAnswer inconsistent(AddCheckpoint request, SignedCheckpoint verified, TreeHead known) {
        TreeHead offered = request.head();
        if (offered.size() != known.size() || offered.equals(known)) {
            return new WitnessAnswer.Inconsistent("the consistency proof does not lead from the cosigned tree of size "
                    + known.size() + " to the checkpoint of size " + offered.size());
        }
        if (!Files.exists(forkFile)) {
            String both = latest.map(note -> note.text() + "\n").orElse("") + verified.text();
            DurableFiles.replace(forkFile, both.getBytes(UTF_8));
            LOG.error("the log {} signed a second tree of size {}; both are in {}", origin, known.size(), forkFile);
        }
        return new WitnessAnswer.Inconsistent("the tree of size " + known.size() + " has the root "
                + known.root().base64() + ", not " + offered.root().base64());
    }

    private void write(SignedCheckpoint note) {
        JsonObject json = new JsonObject()
                .put("format", FORMAT)
                .put("checkpoint", note.text())
                .put("sha256", Hash.sha256(note.bytes()).hex());
        DurableFiles.replace(file, json.pretty().getBytes(UTF_8));
    }

    private static Optional<SignedCheckpoint> read(Path file) {
        if (Files.notExists(file)) {
            return Optional.empty();
        }
        try {
            JsonObject json = Json.parse(InputFiles.read(file, MAX_FILE_BYTES)).asObject();
            if (json.natural("format") != FORMAT) {
                throw new LedgerException(
                        Code.UPGRADE_NEEDED,
                        "a later release wrote " + InputFiles.show(file) + "; upgrade Ledger Witness");
            }
            byte[] note = json.string("checkpoint").getBytes(UTF_8);
            if (!Hash.sha256(note).equals(json.string("sha256", Hash::fromHex))) {
                throw new FormatException("its digest does not match");
            }
            return Optional.of(SignedCheckpoint.parse(note));
        } catch (FormatException e) {
            throw new LedgerException(
                    Code.STORE_DAMAGED,
                    "the witness's record " + InputFiles.show(file) + " is damaged (" + e.getMessage() + "). Without it"
                            + ", or with an older copy, the witness could cosign a fork: take that log out of"
                            + " witness_for",
                    e);
        }
    }
}
