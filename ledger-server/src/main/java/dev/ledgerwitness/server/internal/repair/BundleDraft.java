package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.server.internal.store.LeafCarver;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Puts one bundle together, entry by entry, from what the copies have. Damage never turns a leaf into one that matches a
 * stored hash, so a leaf from any copy is confirmed by a hash from any copy. The signed root has the last word.
 */
final class BundleDraft {
    @SuppressWarnings("ArrayRecordComponent") // Compared by its hash alone.
    private record Candidate(byte[] leaf, Hash hash, String source) {}

    /** What the copies say of one entry. */
    private static final class Slot {
        final List<Candidate> candidates = new ArrayList<>();
        final Set<Hash> hashes = new HashSet<>();

        Optional<Candidate> confirmed() {
            return candidates.stream()
                    .filter(candidate -> hashes.contains(candidate.hash()))
                    .findFirst();
        }

        /** Where the hash is what was damaged: the legible leaf that most copies have. */
        Optional<Candidate> likeliest(long index) {
            return candidates.stream()
                    .filter(candidate -> LeafCarver.legible(candidate.leaf())
                            .filter(leaf -> leaf.index() == index)
                            .isPresent())
                    .max(Comparator.comparingLong(this::votes));
        }

        private long votes(Candidate one) {
            return candidates.stream()
                    .filter(other -> other.hash().equals(one.hash()))
                    .count();
        }
    }

    private final Tile bundle;
    private final List<Slot> slots;
    private final List<String> failures = new ArrayList<>();

    BundleDraft(Tile bundle) {
        this.bundle = bundle;
        this.slots = Stream.generate(Slot::new).limit(bundle.width()).toList();
    }

    /** The bundle whose last entry has this index. */
    static BundleDraft endingAt(long index) {
        return new BundleDraft(
                Tile.at(Tile.ENTRIES, index / Tile.FULL_WIDTH, index + 1).orElseThrow());
    }

    Tile bundle() {
        return bundle;
    }

    long start() {
        return bundle.index() * Tile.FULL_WIDTH;
    }

    long end() {
        return start() + bundle.width();
    }

    /** What is outside the bundle is ignored. */
    void addLeaf(long index, byte[] leaf, String source) {
        slot(index).ifPresent(slot -> slot.candidates.add(new Candidate(leaf, TreeHash.leaf(leaf), source)));
    }

    void addHash(long index, Hash hash) {
        slot(index).ifPresent(slot -> slot.hashes.add(hash));
    }

    /** Notes why a copy could not be read, in case an entry turns out to be missing. */
    void addFailure(String failure) {
        failures.add(failure);
    }

    private Optional<Slot> slot(long index) {
        return index >= start() && index < end() ? Optional.of(slots.get((int) (index - start()))) : Optional.empty();
    }

    boolean hasLeaf(long index) {
        return slot(index).filter(slot -> !slot.candidates.isEmpty()).isPresent();
    }

    /** Whether no further copy need be asked. */
    boolean isConfirmed() {
        return slots.stream().allMatch(slot -> slot.confirmed().isPresent());
    }

    /** The first entry that no hash confirms, which is the one to suspect if the root comes out wrong. */
    Optional<String> doubt() {
        return IntStream.range(0, slots.size())
                .filter(i -> slots.get(i).confirmed().isEmpty())
                .mapToObj(i -> "entry " + (start() + i)
                        + (slots.get(i).hashes.isEmpty() ? " has no hash to confirm it" : " does not match its hash"))
                .findFirst();
    }

    /** Fails with a {@link FormatException} if no copy has one of them. Warns of the first that a copy has wrong. */
    List<byte[]> leaves(Consumer<String> warnings) {
        List<byte[]> leaves = new ArrayList<>();
        List<String> wrong = new ArrayList<>();
        for (Slot slot : slots) {
            long index = start() + leaves.size();
            Candidate chosen = slot.confirmed()
                    .or(() -> slot.likeliest(index))
                    .orElseThrow(() -> new FormatException("no copy has entry " + index + " intact"
                            + (failures.isEmpty() ? "" : " (" + String.join("; ", failures) + ")")));
            slot.candidates.stream()
                    .filter(other -> !other.hash().equals(chosen.hash()))
                    .forEach(other -> wrong.add(
                            other.source() + ": entry " + index + " is damaged; taken from " + chosen.source()));
            leaves.add(chosen.leaf());
        }
        wrong.stream().limit(1).forEach(warnings);
        return leaves;
    }
}
