package dev.ledgerwitness.server.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The file {@code keys/public}, which lists every key that has signed for the log. It holds the origin, and keeps a
 * replaced log key in the policy so that old receipts still verify. It needs no private key and no device.
 */
public record KeyHistory(DataDirectory data) {
    private static final int MAX_BYTES = 1 << 20;
    private static final String CLUSTER_MARK = "cluster ";

    /** Every key that has signed for this log, oldest first. */
    public List<NoteKey> recorded() {
        if (Files.notExists(list())) {
            return List.of();
        }
        byte[] text = InputFiles.read(list(), MAX_BYTES);
        try {
            return Text.decode(text)
                    .lines()
                    .map(Text::trim)
                    .filter(line -> !line.isEmpty() && !line.startsWith("#") && !line.startsWith(CLUSTER_MARK))
                    .map(NoteKey::parse)
                    .toList();
        } catch (FormatException e) {
            throw new LedgerException(
                    Code.STORE_DAMAGED,
                    InputFiles.show(list()) + " is damaged: " + e.getMessage()
                            + ". Put a copy back. Or delete it, and the next start lists the present keys, but no key that was replaced",
                    e);
        }
    }

    public Optional<String> recordedOrigin() {
        return recorded().stream()
                .filter(KeyHistory::isLogKey)
                .map(NoteKey::name)
                .findFirst();
    }

    /** The log keys whose signatures are this log's: those that it holds, and those that it has replaced. */
    public List<NoteKey> logKeys(Signers signers) {
        return Stream.concat(signers.keys().stream(), recorded().stream())
                .filter(key -> isLogKey(key) && key.name().equals(signers.origin()))
                .distinct()
                .toList();
    }

    /** A policy that only tells a log's signatures from others. */
    public static Policy policyOf(List<NoteKey> logKeys) {
        return Policy.parse(
                logKeys.stream().map(key -> "log " + key + "\n").collect(Collectors.joining()) + "quorum none\n");
    }

    /** The same for the recorded log keys, with no need of a private one. */
    public Policy recordedPolicy() {
        if (recordedOrigin().isEmpty()) {
            throw new LedgerException(
                    Code.UNREADABLE,
                    InputFiles.show(list()) + " is missing or empty; start the log once, which writes it");
        }
        return policyOf(recorded().stream().filter(KeyHistory::isLogKey).toList());
    }

    private static boolean isLogKey(NoteKey key) {
        return key.type() == NoteKey.Type.ED25519;
    }

    /** Notes which of the keys have signed a committed checkpoint. */
    public void record(Signers signers, SignedCheckpoint committed) {
        record(signers.keys().stream()
                .filter(key -> committed.signatures().stream().anyMatch(line -> line.names(key)))
                .toList());
    }

    /** Notes keys that are known to have signed for this log. */
    public void record(List<NoteKey> keys) {
        Set<NoteKey> all = new LinkedHashSet<>(recorded());
        if (all.addAll(keys)) {
            writeList(all, Membership.of(data).map(Membership::bucket));
        }
    }

    /**
     * Release 1.0 knows nothing of a {@link Membership}. But it reads this list before it signs anything, and fails on a
     * line that is no key, so a node's list has one.
     */
    void markCluster(Optional<String> bucket) {
        writeList(recorded(), bucket);
    }

    private void writeList(Collection<NoteKey> keys, Optional<String> bucket) {
        StringBuilder text = new StringBuilder(
                "# Every key that has signed for this log. The log keys among them stay in its policy.\n");
        bucket.ifPresent(name -> text.append(
                CLUSTER_MARK + "member: release 1.0 must not use this directory. It belongs to " + name + "\n"));
        keys.forEach(key -> text.append(key + "\n"));
        DurableFiles.replace(list(), text.toString().getBytes(UTF_8));
    }

    private Path list() {
        return data.keys().resolve("public");
    }
}
