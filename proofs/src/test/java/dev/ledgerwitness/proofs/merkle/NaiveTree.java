package dev.ledgerwitness.proofs.merkle;

import dev.ledgerwitness.proofs.Fixtures;
import dev.ledgerwitness.proofs.crypto.Hash;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** RFC 6962, section 2.1, as it is written, with none of the code under test. */
record NaiveTree(List<Hash> leaves) {
    static NaiveTree of(List<byte[]> entries) {
        return new NaiveTree(entries.stream()
                .map(entry -> Hash.sha256(new byte[] {0}, entry))
                .toList());
    }

    static NaiveTree ofSize(int size) {
        return of(IntStream.range(0, size)
                .mapToObj(i -> Fixtures.bytes("leaf " + i))
                .toList());
    }

    int size() {
        return leaves.size();
    }

    NaiveTree slice(int from, int to) {
        return new NaiveTree(leaves.subList(from, to));
    }

    TreeHead head() {
        return new TreeHead(size(), root());
    }

    Hash root() {
        if (size() <= 1) {
            return leaves.isEmpty() ? Hash.sha256() : leaves.get(0);
        }
        return Hash.sha256(new byte[] {1}, left().root().bytes(), right().root().bytes());
    }

    List<Hash> path(int index) {
        if (size() == 1) {
            return List.of();
        }
        return index < split() ? then(left().path(index), right()) : then(right().path(index - split()), left());
    }

    List<Hash> consistency(int oldSize) {
        return oldSize == 0 ? List.of() : subproof(oldSize, true);
    }

    private List<Hash> subproof(int oldSize, boolean known) {
        if (oldSize == size()) {
            return known ? List.of() : List.of(root());
        }
        return oldSize <= split()
                ? then(left().subproof(oldSize, known), right())
                : then(right().subproof(oldSize - split(), false), left());
    }

    private int split() {
        int k = 1;
        while (2 * k < size()) {
            k *= 2;
        }
        return k;
    }

    private NaiveTree left() {
        return slice(0, split());
    }

    private NaiveTree right() {
        return slice(split(), size());
    }

    private static List<Hash> then(List<Hash> hashes, NaiveTree sibling) {
        return Stream.concat(hashes.stream(), Stream.of(sibling.root())).toList();
    }
}
