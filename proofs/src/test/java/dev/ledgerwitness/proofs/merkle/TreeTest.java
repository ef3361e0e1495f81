package dev.ledgerwitness.proofs.merkle;

import static dev.ledgerwitness.proofs.Fixtures.bytes;
import static dev.ledgerwitness.proofs.Fixtures.hash;
import static dev.ledgerwitness.proofs.Fixtures.jsonLines;
import static dev.ledgerwitness.proofs.Fixtures.shared;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TreeTest {
    /** Keeps what a frontier reports, as a log's store does. */
    private static final class Stored implements HashSource {
        private final Map<List<Long>, Hash> subtrees = new HashMap<>();
        private final Frontier frontier = Frontier.empty();

        Stored(NaiveTree naive) {
            for (Hash leaf : naive.leaves()) {
                frontier.append(leaf, (level, index, hash) -> subtrees.put(List.of((long) level, index), hash));
            }
        }

        @Override
        public Hash subtree(int level, long index) {
            return subtrees.get(List.of((long) level, index));
        }

        byte[] tile(Tile tile) {
            ByteBuffer hashes = ByteBuffer.allocate(tile.width() * Hash.LENGTH);
            for (int i = 0; i < tile.width(); i++) {
                hashes.put(subtree(8 * tile.level(), 256 * tile.index() + i).bytes());
            }
            return hashes.array();
        }
    }

    @Test
    void everyTreeUpToSize100MatchesTheNaiveOne() {
        NaiveTree all = NaiveTree.ofSize(100);
        Stored stored = new Stored(all);
        List<TreeHead> heads = IntStream.rangeClosed(0, 100)
                .mapToObj(size -> all.slice(0, size).head())
                .toList();
        for (int size = 0; size <= 100; size++) {
            assertThat(Frontier.read(stored, size).head()).isEqualTo(heads.get(size));
            for (int i = 0; i <= size; i++) {
                checkProofs(stored, all.slice(0, size), heads.get(i), heads.get(size));
            }
        }
    }

    /** The proof that the tree extends {@code older}, and that of the first leaf after it. */
    private static void checkProofs(HashSource source, NaiveTree naive, TreeHead older, TreeHead head) {
        int at = (int) older.size();
        ConsistencyProof consistency = ConsistencyProof.prove(source, at, naive.size());
        assertThat(consistency).isEqualTo(new ConsistencyProof(naive.consistency(at)));
        assertThat(consistency.proves(older, head)).isTrue();
        if (at < naive.size()) {
            InclusionProof inclusion = InclusionProof.prove(source, at, naive.size());
            assertThat(inclusion).isEqualTo(new InclusionProof(naive.path(at)));
            assertThat(inclusion.proves(at, naive.leaves().get(at), head)).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {255, 256, 257, 65_536})
    void tilesGiveTheSameTreeAtTheirEdges(int size) {
        NaiveTree naive = NaiveTree.ofSize(size);
        HashSource tiles = new TileHashes(size, new Stored(naive)::tile);
        TreeHead head = naive.head();
        assertThat(Frontier.read(tiles, size).head()).isEqualTo(head);
        for (int at : new int[] {255, size - 1}) {
            checkProofs(tiles, naive, naive.slice(0, at).head(), head);
        }
    }

    @Property(seed = "1", tries = 60)
    void anyLeavesGiveTheNaiveTreeWhereverItResumes(
            @ForAll @Size(max = 600) List<Short> values, @ForAll @IntRange(max = 600) int pause) {
        List<byte[]> entries =
                values.stream().map(value -> bytes(value.toString())).toList();
        NaiveTree naive = NaiveTree.of(entries);
        int at = pause % (naive.size() + 1);
        Frontier paused = new Stored(naive.slice(0, at)).frontier;
        Frontier resumed = new Frontier(at, paused.hashes());
        entries.subList(at, entries.size()).forEach(entry -> resumed.append(TreeHash.leaf(entry)));
        assertThat(resumed.head()).isEqualTo(naive.head());
        checkProofs(new TileHashes(naive.size(), new Stored(naive)::tile), naive, paused.head(), resumed.head());
    }

    @Test
    void noProofSurvivesOneDefect() {
        Hash wrong = hash("wrong");
        for (int size = 2; size <= 18; size++) {
            NaiveTree tree = NaiveTree.ofSize(size);
            TreeHead head = tree.head();
            for (int at = 1; at < size; at++) {
                Hash leaf = tree.leaves().get(at);
                InclusionProof inclusion = new InclusionProof(tree.path(at));
                for (long index : new long[] {at - 1, at + 1, -1, at + (1L << 32)}) {
                    assertThat(inclusion.proves(index, leaf, head)).isFalse();
                }
                assertThat(inclusion.proves(at, wrong, head)).isFalse();
                for (List<Hash> hashes : damaged(tree.path(at))) {
                    assertThat(new InclusionProof(hashes).proves(at, leaf, head))
                            .isFalse();
                }
                TreeHead older = tree.slice(0, at).head();
                ConsistencyProof consistency = new ConsistencyProof(tree.consistency(at));
                assertThat(consistency.proves(new TreeHead(at, wrong), head)).isFalse();
                assertThat(consistency.proves(older, new TreeHead(size, wrong))).isFalse();
                assertThat(consistency.proves(head, older)).isFalse();
                for (List<Hash> hashes : damaged(tree.consistency(at))) {
                    assertThat(new ConsistencyProof(hashes).proves(older, head)).isFalse();
                }
            }
        }
    }

    private static List<List<Hash>> damaged(List<Hash> sound) {
        List<List<Hash>> all = new ArrayList<>(List.of(List.of(), sound.subList(1, sound.size())));
        all.add(Stream.concat(sound.stream(), Stream.of(sound.get(0))).toList());
        for (int i = 0; i < sound.size(); i++) {
            List<Hash> copy = new ArrayList<>(sound);
            copy.set(i, hash("wrong"));
            all.add(copy);
        }
        return all;
    }

    @Test
    void onlyTheEmptyRootHasSizeZero() {
        TreeHead forged = new TreeHead(0, hash("wrong"));
        assertThat(ConsistencyProof.EMPTY.proves(forged, NaiveTree.ofSize(3).head()))
                .isFalse();
        assertThat(ConsistencyProof.EMPTY.proves(TreeHead.EMPTY, forged)).isFalse();
        assertThat(ConsistencyProof.EMPTY.proves(forged, forged)).isFalse();
    }

    @Test
    void aForkShowsTheRootThatTheNewerTreeCommitsTo() {
        NaiveTree tree = NaiveTree.ofSize(13);
        TreeHead forked = new TreeHead(6, hash("another history"));
        assertThat(new ConsistencyProof(tree.consistency(6)).prefixRoot(forked, tree.head()))
                .contains(tree.slice(0, 6).root());
        assertThat(new ConsistencyProof(tree.consistency(5)).prefixRoot(forked, tree.head()))
                .isEmpty();
    }

    @Test
    void passesTheVectorsOfTransparencyDev() {
        List<JsonObject> inclusions = jsonLines(shared("merkle/inclusion.jsonl"));
        List<JsonObject> consistencies = jsonLines(shared("merkle/consistency.jsonl"));
        assertThat(inclusions.size() + consistencies.size()).isEqualTo(196);
        inclusions.forEach(vector -> check(
                vector,
                () -> new InclusionProof(hashes(vector))
                        .proves(
                                vector.natural("leafIdx"),
                                vector.string("leafHash", Hash::fromBase64),
                                head(vector, "treeSize", "root"))));
        consistencies.forEach(vector -> check(
                vector,
                () -> new ConsistencyProof(hashes(vector))
                        .proves(head(vector, "size1", "root1"), head(vector, "size2", "root2"))));
    }

    private static void check(JsonObject vector, BooleanSupplier verifier) {
        boolean valid = vector.members().get("wantErr") == Json.Literal.FALSE;
        try {
            assertThat(verifier.getAsBoolean()).as(vector.string("name")).isEqualTo(valid);
        } catch (FormatException e) {
            // One case is marked valid though its roots are not 32 bytes long.
            assertThat(!valid || e.getMessage().contains("has 32 bytes, not 12"))
                    .as(vector.string("name"))
                    .isTrue();
        }
    }

    private static List<Hash> hashes(JsonObject vector) {
        return vector.findNonNull("proof", Json::asArray).orElse(List.of()).stream()
                .map(hash -> Hash.fromBase64(hash.asString()))
                .toList();
    }

    private static TreeHead head(JsonObject vector, String size, String root) {
        return new TreeHead(vector.natural(size), vector.string(root, Hash::fromBase64));
    }
}
