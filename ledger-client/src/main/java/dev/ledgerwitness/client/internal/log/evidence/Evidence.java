package dev.ledgerwitness.client.internal.log.evidence;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.log.source.LogSource;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Signed material that may show that a log misbehaved. Only {@link #faults} says whether it does. Immutable. */
public final class Evidence {
    public static final int MAX_BYTES = 64 << 20;

    /** About 10,000 key entries: a longer history is left out, so that a fault cannot exhaust its finder's memory. */
    public static final int MAX_HISTORY_BYTES = 8 << 20;

    /** What the fault is about, so that meeting it again gives the same file name. */
    private final String subject;

    private final EvidenceFile material;

    private Evidence(String subject, EvidenceFile material) {
        this.subject = subject;
        this.material = material;
    }

    /** Evidence that starts with these checkpoints. {@code subject} becomes part of a file's name. */
    public static Evidence of(String subject, String detail, List<SignedCheckpoint> checkpoints) {
        return new Evidence(
                subject, new EvidenceFile(detail, List.copyOf(checkpoints), List.of(), List.of(), List.of()));
    }

    /**
     * For two checkpoints that cannot both be right. It adds what {@code source} gives of the entries where the smaller
     * tree ends.
     *
     * @param a the checkpoint that the caller already held, which names the file
     */
    public static Evidence ofInconsistency(String detail, SignedCheckpoint a, SignedCheckpoint b, LogSource source) {
        SignedCheckpoint larger = size(a) > size(b) ? a : b;
        long boundary = Math.min(size(a), size(b));
        Evidence evidence = of("checkpoint-" + size(a), detail, List.of(a, b));
        if (boundary == size(larger)) {
            return evidence;
        }
        Evidence gathered = evidence.gather(larger, List.of(boundary - 1, boundary), source);
        return gathered.material.proofs().stream().anyMatch(proof -> proof.index() == boundary - 1)
                ? gathered
                : path(source, boundary - 1, larger).map(gathered::with).orElse(gathered);
    }

    /** A leaf's hash is enough to show a fork, and is all that an export has of an anchor. */
    private static Optional<LeafPath> path(LogSource source, long index, SignedCheckpoint checkpoint) {
        long size = size(checkpoint);
        try {
            return index < 0
                    ? Optional.empty()
                    : Optional.of(new LeafPath(index, source.leafHash(index, size), source.inclusion(index, size)))
                            .filter(path -> path.leadsTo(checkpoint.checkpoint().head()));
        } catch (LedgerException refused) {
            return Optional.empty();
        }
    }

    /**
     * For a fault in or between these entries. It adds what {@code source} gives of them and, unless they show a fault
     * by themselves, of the key entries before them. The lowest index names the file.
     */
    public static Evidence ofEntries(String detail, SignedCheckpoint checkpoint, List<Long> indexes, LogSource source) {
        long lowest = indexes.stream().min(Long::compare).orElse(0L);
        Evidence evidence = of("entry-" + lowest, detail, List.of(checkpoint)).gather(checkpoint, indexes, source);
        return evidence.endOfNeededHistory()
                .map(newest -> evidence.withKeyEntries(history(source, newest.index(), size(checkpoint))))
                .orElse(evidence);
    }

    private static long size(SignedCheckpoint note) {
        return note.checkpoint().head().size();
    }

    private Evidence gather(SignedCheckpoint checkpoint, List<Long> indexes, LogSource source) {
        Evidence evidence = this;
        for (long index : new TreeSet<>(indexes)) {
            evidence = proof(source, index, checkpoint).map(evidence::with).orElse(evidence);
        }
        return evidence;
    }

    private static Optional<ProofFile> proof(LogSource source, long index, SignedCheckpoint checkpoint) {
        try {
            return index < 0 || index >= size(checkpoint)
                    ? Optional.empty()
                    : Optional.of(source.proof(index, checkpoint))
                            .filter(proof -> LeafPath.of(proof)
                                    .leadsTo(checkpoint.checkpoint().head()));
        } catch (LedgerException refused) {
            return Optional.empty();
        }
    }

    private Optional<LeafRef> endOfNeededHistory() {
        List<Fault> plain = new ArrayList<>();
        Optional<Leaf> last = Optional.empty();
        try {
            for (ProofFile proof : material.proofs()) {
                Optional<Leaf> leaf = LogInvariants.read(proof.index(), proof.leaf(), plain::add);
                if (last.isPresent() && leaf.isPresent()) {
                    LogInvariants.between(last.get(), leaf.get(), plain::add);
                }
                last = leaf;
            }
        } catch (LedgerException laterFormat) {
            return Optional.empty();
        }
        return plain.isEmpty() ? last.flatMap(Leaf::prevKeyEntry) : Optional.empty();
    }

    private static List<byte[]> history(LogSource source, long newest, long size) {
        List<byte[]> leaves = new ArrayList<>();
        AtomicLong bytes = new AtomicLong();
        try {
            source.keyEntries(0, newest, size, leaf -> {
                if (bytes.addAndGet(leaf.bytes().length) > MAX_HISTORY_BYTES) {
                    throw FormatException.tooLarge("the key history", MAX_HISTORY_BYTES);
                }
                leaves.add(leaf.bytes());
            });
            return leaves;
        } catch (LedgerException incomplete) {
            return List.of();
        }
    }

    public static Evidence read(Path file) {
        return new Evidence("copy", InputFiles.parse(file, MAX_BYTES, EvidenceFile::parse));
    }

    public Evidence with(ProofFile proof) {
        return plus(List.of(proof), List.of(), List.of());
    }

    public Evidence with(LeafPath path) {
        return plus(List.of(), List.of(path), List.of());
    }

    /** Adds leaves that the {@code prev_key_entry} chain of a proven leaf reaches. They need no proof of their own. */
    public Evidence withKeyEntries(List<byte[]> leaves) {
        return plus(List.of(), List.of(), leaves.stream().map(byte[]::clone).toList());
    }

    private Evidence plus(List<ProofFile> proofs, List<LeafPath> paths, List<byte[]> keyEntries) {
        return new Evidence(
                subject,
                new EvidenceFile(
                        material.detail(),
                        material.checkpoints(),
                        concat(material.proofs(), proofs),
                        concat(material.paths(), paths),
                        concat(material.keyEntries(), keyEntries)));
    }

    private static <T> List<T> concat(List<T> first, List<T> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    /** The writer's own words, which prove nothing. */
    public String detail() {
        return material.detail();
    }

    public List<SignedCheckpoint> checkpoints() {
        return material.checkpoints();
    }

    /** What the material proves of the policy's log, taken to be a Ledger Witness log. Nothing, if it is honest. */
    public List<Fault> faults(Policy policy) {
        return FaultFinder.of(material, policy, checkpoint -> true);
    }

    public boolean isProven(Policy policy) {
        return !faults(policy).isEmpty();
    }

    /** Whether the faults might be the work of a retired log key's thief: without what it could sign, none is left. */
    public boolean mayBeByRetiredKey(Policy policy) {
        return isProven(policy)
                && FaultFinder.of(material, policy, checkpoint -> !LogSignatures.mayBeByRetiredKey(policy, checkpoint))
                        .isEmpty();
    }

    /** Writes the file, durably. One about the same subject is kept, unless this holds more. */
    public Path writeTo(Path folder) {
        String origin = material.checkpoints().stream()
                .map(note -> note.checkpoint().origin())
                .findFirst()
                .orElse("");
        String log = Hash.sha256(origin.getBytes(UTF_8)).hex().substring(0, 8);
        Path file = folder.resolve(subject + "-" + log + ".json");
        if (partsIn(file) < material.parts()) {
            DurableFiles.replace(file, material.bytes());
        }
        return file;
    }

    private static int partsIn(Path file) {
        try {
            return read(file).material.parts();
        } catch (LedgerException missingOrDamaged) {
            return -1;
        }
    }
}
