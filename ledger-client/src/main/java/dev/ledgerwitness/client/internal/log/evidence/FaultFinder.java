package dev.ledgerwitness.client.internal.log.evidence;

import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.internal.registry.MemoryRegistry;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Derives faults from evidence. It first drops whatever the log did not sign or commit to, so all that a forger can
 * choose is which true facts to show; and no check concludes anything from a fact being absent.
 */
final class FaultFinder {
    private final Policy policy;
    private final Set<Fault> faults = new LinkedHashSet<>();
    private final List<VerifiedCheckpoint> checkpoints = new ArrayList<>();
    private final Map<Long, Hash> hashes = new HashMap<>();
    private final NavigableMap<Long, Leaf> leaves = new TreeMap<>();

    private FaultFinder(Policy policy) {
        this.policy = policy;
    }

    /** Only the checkpoints that {@code counts} accepts are looked at. */
    static List<Fault> of(EvidenceFile material, Policy policy, Predicate<VerifiedCheckpoint> counts) {
        FaultFinder examination = new FaultFinder(policy);
        examination.examineTrees(material, counts);
        examination.readLeaves(material);
        examination.examineLeaves();
        return List.copyOf(examination.faults);
    }

    private void examineTrees(EvidenceFile material, Predicate<VerifiedCheckpoint> counts) {
        Stream.concat(
                        material.checkpoints().stream(),
                        material.proofs().stream().map(ProofFile::checkpoint))
                .distinct()
                .forEach(note -> signed(note).filter(counts).ifPresent(checkpoints::add));
        checkpoints.sort(Comparator.comparingLong(VerifiedCheckpoint::size));
        List<LeafPath> paths = Stream.concat(
                        material.paths().stream(), material.proofs().stream().map(LeafPath::of))
                .toList();
        for (int i = 0; i < checkpoints.size(); i++) {
            VerifiedCheckpoint smaller = checkpoints.get(i);
            LogInvariants.emptyRoot(smaller).ifPresent(faults::add);
            for (VerifiedCheckpoint larger : checkpoints.subList(i + 1, checkpoints.size())) {
                paths.stream()
                        .filter(path -> path.index() == smaller.size() - 1)
                        .flatMap(path -> path.prefixRootIn(larger.head()).stream())
                        .findAny()
                        .flatMap(root -> LogInvariants.prefix(smaller, larger, root))
                        .ifPresent(faults::add);
                LogInvariants.heads(smaller, larger).ifPresent(faults::add);
            }
        }
    }

    private Optional<VerifiedCheckpoint> signed(SignedCheckpoint note) {
        try {
            return Optional.of(policy.verifyWithoutQuorum(note));
        } catch (LedgerException e) {
            return Optional.empty();
        }
    }

    private void readLeaves(EvidenceFile material) {
        for (ProofFile proof : material.proofs()) {
            LeafPath path = LeafPath.of(proof);
            if (checkpoints.stream().anyMatch(checkpoint -> path.leadsTo(checkpoint.head()))) {
                if (!hashes.getOrDefault(path.index(), path.leafHash()).equals(path.leafHash())) {
                    faults.add(new Fault(
                            Fault.Kind.FORKED,
                            List.of(path.index()),
                            "the log signed two histories, with different entries at index " + path.index()));
                }
                read(path.index(), proof.leaf());
            }
        }
        Map<Hash, byte[]> offered = new HashMap<>();
        material.keyEntries().forEach(leaf -> offered.put(TreeHash.leaf(leaf), leaf));
        for (Leaf proven : List.copyOf(leaves.values())) {
            Optional<LeafRef> link = proven.prevKeyEntry();
            while (link.isPresent() && offered.containsKey(link.get().leafHash())) {
                link = read(link.get().index(), offered.remove(link.get().leafHash()))
                        .flatMap(Leaf::prevKeyEntry);
            }
        }
    }

    /** The leaf, if it is the first at its index and can be read. */
    private Optional<Leaf> read(long index, byte[] bytes) {
        if (hashes.putIfAbsent(index, TreeHash.leaf(bytes)) != null) {
            return Optional.empty();
        }
        try {
            Optional<Leaf> leaf = LogInvariants.read(index, bytes, faults::add);
            leaf.ifPresent(readable -> leaves.put(index, readable));
            return leaf;
        } catch (LedgerException laterFormat) {
            return Optional.empty();
        }
    }

    private void examineLeaves() {
        MemoryRegistry registry = new MemoryRegistry();
        Optional<LeafRef> replayedTo = Optional.empty();
        Optional<Leaf> previous = Optional.empty();
        for (Leaf leaf : leaves.values()) {
            previous.ifPresent(earlier -> LogInvariants.between(earlier, leaf, faults::add));
            checkpoints.forEach(checkpoint -> LogInvariants.dated(leaf, checkpoint, faults::add));
            // The rules need every earlier key entry, and only an unbroken chain shows that none is left out.
            if (leaf.prevKeyEntry().equals(replayedTo)) {
                LogInvariants.rules(registry, policy.origin(), leaf, faults::add)
                        .ifPresent(registry::put);
                replayedTo = leaf.newestKeyEntry();
            }
            previous = Optional.of(leaf);
        }
    }
}
