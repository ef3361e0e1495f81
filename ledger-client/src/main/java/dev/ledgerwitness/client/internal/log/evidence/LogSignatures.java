package dev.ledgerwitness.client.internal.log.evidence;

import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import java.util.List;
import java.util.Optional;

/**
 * What a checkpoint's signature lines say when a log replaces its keys. A policy keeps a retired log key, so that old
 * receipts verify, and does not mark it. That key may have been stolen.
 */
public final class LogSignatures {
    /** What to do about a policy that may be out of date. */
    public static final String NEW_POLICY =
            "get the log's current policy from someone you trust, and run ledger init --policy FILE";

    private LogSignatures() {}

    /** Whether a line claims to be the log's, by a key that the policy lacks. Nothing vouches for such a line. */
    public static boolean namesUnknownLogKey(Policy policy, SignedCheckpoint note) {
        return namesOtherKey(note, policy.logs().stream().map(Policy.Log::key).toList());
    }

    /** A warning if the log or its own witness seems to sign with a key that the policy lacks. */
    public static Optional<String> keyChange(Policy policy, SignedCheckpoint note) {
        List<NoteKey> own = policy.witnesses().stream()
                .filter(witness -> witness.isOwnedBy(policy.origin()))
                .map(Policy.Witness::key)
                .toList();
        return namesUnknownLogKey(policy, note) || namesOtherKey(note, own)
                ? Optional.of("the log signs with a key that your policy lacks, so it may be replacing its keys; "
                        + NEW_POLICY)
                : Optional.empty();
    }

    private static boolean namesOtherKey(SignedCheckpoint note, List<NoteKey> keys) {
        return note.signatures().stream()
                .anyMatch(line -> keys.stream().anyMatch(key -> key.name().equals(line.name()))
                        && keys.stream().noneMatch(line::names));
    }

    /** Whether a retired log key could have made a checkpoint, which is then no proof against the log of today. */
    public static boolean mayBeByRetiredKey(Policy policy, VerifiedCheckpoint checkpoint) {
        return policy.logs().size() > 1
                && policy.witnessed(checkpoint)
                        .flatMap(WitnessedCheckpoint::time)
                        .isEmpty();
    }

    /** The same, knowing that the keys which signed {@code newest} are in use, if that still meets the policy. */
    public static boolean mayBeByRetiredKey(
            Policy policy, VerifiedCheckpoint checkpoint, Optional<WitnessedCheckpoint> newest) {
        return mayBeByRetiredKey(policy, checkpoint)
                && newest.filter(current -> logKeysOf(policy, checkpoint).containsAll(logKeysOf(policy, current)))
                        .isEmpty();
    }

    private static List<Policy.Log> logKeysOf(Policy policy, VerifiedCheckpoint checkpoint) {
        return policy.logs().stream()
                .filter(log -> checkpoint.note().signatures().stream().anyMatch(line -> line.names(log.key())))
                .toList();
    }
}
