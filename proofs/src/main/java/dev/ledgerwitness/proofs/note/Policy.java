package dev.ledgerwitness.proofs.note;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.RecentCache;
import dev.ledgerwitness.proofs.internal.Text;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;

/** Trust in one log: its keys, its witnesses, and which of them must cosign. Immutable. */
public final class Policy {
    public static final int MAX_BYTES = 1 << 20;

    private static final int MAX_REMEMBERED_CHARS = 16 << 10;

    /** A key of the log, and where the log or a mirror of it answers. */
    public record Log(NoteKey key, Optional<String> url) {}

    /** A cosigner, under the name that the policy gives it. */
    public record Witness(String name, NoteKey key, Optional<String> url) {
        /** Whether this is the log's own witness, which dates checkpoints but is not independent. */
        public boolean isOwnedBy(String origin) {
            return key.name().equals(origin + "/witness");
        }
    }

    private final String text;
    private final List<Log> logs;
    private final List<Witness> witnesses;
    private final Optional<Quorum> quorum;

    /** The receipts of one round share a checkpoint, and a service meets the same packs again. Only successes are kept. */
    private final RecentCache<String, VerifiedCheckpoint> verified = new RecentCache<>(64);

    Policy(String text, List<Log> logs, List<Witness> witnesses, Optional<Quorum> quorum) {
        this.text = text;
        this.logs = List.copyOf(logs);
        this.witnesses = List.copyOf(witnesses);
        this.quorum = quorum;
    }

    /** Reads a {@code tlog-policy} file, in UTF-8 or UTF-16 and with any line ends. */
    public static Policy parse(byte[] file) {
        if (file.length > MAX_BYTES) {
            throw FormatException.tooLarge("the policy", MAX_BYTES);
        }
        return parse(Text.decode(file));
    }

    public static Policy parse(String text) {
        return new PolicyParser().parse(text);
    }

    public String origin() {
        return logs.get(0).key().name();
    }

    /** One or more keys, all for the same origin. A signature by any of them is the log's. */
    public List<Log> logs() {
        return logs;
    }

    public List<Witness> witnesses() {
        return witnesses;
    }

    /** The policy as a file, comments included. */
    public String text() {
        return text;
    }

    /** Fails with {@code bad_checkpoint} unless the log signed the checkpoint and it meets the quorum. */
    public WitnessedCheckpoint verify(SignedCheckpoint note) {
        VerifiedCheckpoint checkpoint = verifyWithoutQuorum(note);
        return witnessed(checkpoint)
                .orElseThrow(() -> new VerificationException(
                        Code.BAD_CHECKPOINT,
                        "the checkpoint of size " + checkpoint.size()
                                + " lacks the policy's quorum of witnesses; cosigned by: " + cosigners(checkpoint)));
    }

    private static String cosigners(VerifiedCheckpoint checkpoint) {
        return checkpoint.cosignatures().isEmpty()
                ? "none of them"
                : checkpoint.cosignatures().keySet().stream()
                        .map(witness -> Text.printable(witness.name()))
                        .collect(Collectors.joining(", "));
    }

    /** The checkpoint with its signed time, if it meets the quorum. One that another policy verified is checked again. */
    public Optional<WitnessedCheckpoint> witnessed(VerifiedCheckpoint checkpoint) {
        VerifiedCheckpoint ours = checkpoint.policy() == this ? checkpoint : verifyWithoutQuorum(checkpoint.note());
        Optional<Instant> time = quorum.flatMap(required -> required.time(ours.cosignatures()));
        return quorum.isEmpty() || time.isPresent()
                ? Optional.of(new WitnessedCheckpoint(ours, time))
                : Optional.empty();
    }

    /** Fails unless the log signed the checkpoint, and every line that names a key of this policy verifies. */
    public VerifiedCheckpoint verifyWithoutQuorum(SignedCheckpoint note) {
        String text = note.text();
        return text.length() > MAX_REMEMBERED_CHARS
                ? checkSignatures(note)
                : Objects.requireNonNull(verified.get(text, unseen -> checkSignatures(note)));
    }

    private VerifiedCheckpoint checkSignatures(SignedCheckpoint note) {
        String origin = note.checkpoint().origin();
        if (!origin.equals(origin())) {
            throw new VerificationException(
                    Code.WRONG_ORIGIN,
                    "the checkpoint is from the log " + Text.quote(origin) + ", but the policy trusts "
                            + Text.quote(origin()));
        }
        boolean signed = false;
        for (Log log : logs) {
            signed |= !verifyLines(note, log.key()).isEmpty();
        }
        if (!signed) {
            throw new VerificationException(
                    Code.BAD_CHECKPOINT,
                    "the checkpoint has no signature by the key that the policy holds for " + Text.quote(origin));
        }
        Map<Witness, Instant> cosignatures = new LinkedHashMap<>();
        for (Witness witness : witnesses) {
            verifyLines(note, witness.key()).stream()
                    .flatMap(Optional::stream)
                    .max(Comparator.naturalOrder())
                    .ifPresent(time -> cosignatures.put(witness, time));
        }
        return new VerifiedCheckpoint(this, note, cosignatures);
    }

    private static List<Optional<Instant>> verifyLines(SignedCheckpoint note, NoteKey key) {
        return note.signatures().stream()
                .filter(signature -> signature.names(key))
                .distinct()
                .map(signature -> key.verify(note.checkpoint(), signature))
                .toList();
    }
}
