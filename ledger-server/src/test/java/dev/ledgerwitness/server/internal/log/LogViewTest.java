package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.assertFails;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static dev.ledgerwitness.server.internal.log.Logs.fill;
import static dev.ledgerwitness.server.internal.log.Logs.fingerprint;
import static dev.ledgerwitness.server.internal.log.Logs.pin;
import static dev.ledgerwitness.server.internal.log.Logs.revocation;
import static dev.ledgerwitness.server.internal.log.Logs.rotation;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TileHashes;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LogViewTest {
    private final TwoClocks clock = new TwoClocks(Logs.START);

    @TempDir
    Path data;

    @Test
    void everyAwkwardSizeSurvivesARestartAndAgreesWithItsTiles() {
        List<VerifiedCheckpoint> earlier = new ArrayList<>();
        Frontier reference = Frontier.empty();
        for (long size : new long[] {0, 0, 1, 15, 16, 17, 255, 256, 257, 65_536, 65_537}) {
            try (Ledger log = Logs.open(data, clock)) {
                fill(log, reference.size(), size);
                LogView view = log.view();
                while (reference.size() < size) {
                    reference.append(TreeHash.leaf(view.leaf(reference.size())));
                }
                VerifiedCheckpoint checkpoint = log.policy(Optional.empty()).verify(view.checkpoint());
                assertThat(checkpoint.head()).isEqualTo(reference.head());
                assertThat(Frontier.read(new TileHashes(size, view::tile), size).head())
                        .isEqualTo(reference.head());
                earlier.add(checkpoint);
                for (VerifiedCheckpoint old : earlier) {
                    checkpoint.checkExtends(old, view.consistency(old.size(), size));
                    if (old.size() > 0) {
                        long last = old.size() - 1;
                        old.checkIncludes(last, TreeHash.leaf(view.leaf(last)), view.inclusion(last, old.size()));
                        assertThat(view.inclusion(last, size))
                                .isEqualTo(InclusionProof.prove(new TileHashes(size, view::tile), last, size));
                        Tile bundle =
                                Tile.at(Tile.ENTRIES, last / 256, old.size()).orElseThrow();
                        assertThat(EntryBundle.decode(view.tile(bundle), bundle.width()))
                                .last()
                                .isEqualTo(view.leaf(last));
                    }
                }
                assertFails(Code.NOT_FOUND, "no entry " + size, () -> view.leaf(size));
                assertFails(Code.NOT_FOUND, "no tree of size", () -> view.consistency(0, size + 1));
                assertFails(
                        Code.NOT_FOUND,
                        "has no tile/0",
                        () -> view.tile(Tile.at(0, size / 256, size + 1).orElseThrow()));
            }
        }
    }

    @Test
    void proofsFetchedUnderWriteLoadAllVerify() {
        try (Ledger log = Logs.open(data, clock)) {
            fill(log, 0, 1);
            Policy policy = log.policy(Optional.empty());
            CompletableFuture<Void> load = CompletableFuture.runAsync(() ->
                    LongStream.range(0, 300).forEach(n -> fill(log, 1 + 7 * n, 8 + 7 * n)));
            Random random = new Random(1);
            do {
                LogView view = log.view();
                Logs.verify(policy, view.proof(random.nextBoolean() ? view.size() - 1 : random.nextLong(view.size())));
            } while (!load.isDone());
            await(load);
            assertThat(log.view().size()).isEqualTo(2101);
        }
    }

    @Test
    void aViewKeepsToItsOwnCheckpoint() {
        try (Ledger log = Logs.open(data, clock)) {
            await(log.submit(pin(1)));
            await(log.submit(rotation(1, 1)));
            LogView view = log.view();
            Author then = view.registry().find("author-1").orElseThrow();
            await(log.submit(rotation(1, 2)));
            await(log.submit(revocation(1, 0, Reason.RETIRED)));
            await(log.submit(pin(2)));
            Anchor later = anchor(0, "key-1-1");
            await(log.anchor(later, false));

            assertThat(view.authors(new AuthorId(0), 1)).isEqualTo(new Page<>(List.of(then), Optional.empty()));
            assertThat(view.registry().ownerOf(fingerprint("key-1-1"))).contains(then);
            assertThat(view.registry().ownerOf(fingerprint("key-1-2"))).isEmpty();
            assertThat(view.registry().authorNamed("author-2")).isEmpty();
            assertThat(view.keyEntries(0, Long.MAX_VALUE, 9).items()).hasSize(2);
            assertThat(view.anchorsByManifest(later.manifest(), 0, 9).items()).isEmpty();
            assertThat(view.anchorsByPackRoot(later.packRoot(), 0, 9).items()).isEmpty();
            assertThat(view.anchorsByAuthor(new AuthorId(1), 0, 9).items()).isEmpty();
        }
    }

    @Test
    void pagesCoverEverythingOnceAndInOrder() {
        try (Ledger log = Logs.open(data, clock)) {
            await(log.anchor(anchor(0, "key-1-1"), true));
            await(log.submit(pin(-1)));
            await(log.submit(pin(1)));
            await(log.submit(rotation(1, 1)));
            for (int n = 4; n < 13; n++) {
                await(log.anchor(anchor(n, "key-1-" + n % 3), true));
            }
            LogView view = log.view();

            assertThat(all(start -> view.anchorsByAuthor(new AuthorId(1), start, 2)))
                    .containsExactly(0L, 4L, 6L, 7L, 9L, 10L, 12L);
            assertThat(all(start -> view.anchorsBySigner(fingerprint("key-1-2"), start, 1)))
                    .containsExactly(5L, 8L, 11L);
            assertThat(all(start -> view.keyEntries(start, 3, 1))).containsExactly(1L, 2L);
            assertThat(all(start -> view.entries(start, 5)))
                    .isEqualTo(LongStream.range(0, 13).boxed().toList());
            assertThat(view.entries(Long.MAX_VALUE, 5).items()).isEmpty();
            assertThat(view.authors(new AuthorId(0), 1).next())
                    .as("ids are unsigned")
                    .contains(new AuthorId(-1));
        }
    }

    @Test
    void longHistoriesEndAPageOfAuthorsEarly() {
        try (Ledger log = Logs.open(data, clock)) {
            LongStream.rangeClosed(1, 3).forEach(n -> await(log.submit(pin(n))));
            await(log.submit(rotation(1, 1)));
            await(log.submit(rotation(1, 2)));

            Page<Author, AuthorId> first = log.view().authors(new AuthorId(0), 10, 2);
            assertThat(first.items()).extracting(Author::id).containsExactly(new AuthorId(1));
            Page<Author, AuthorId> second = log.view().authors(first.next().orElseThrow(), 10, 2);
            assertThat(second.items()).extracting(Author::id).containsExactly(new AuthorId(2), new AuthorId(3));
            assertThat(second.next()).isEmpty();
        }
    }

    @Test
    void aSearchByPackIdMissesNothingWhereverItsPagesEnd() {
        try (Ledger log = Logs.open(data, clock)) {
            Hash root = Hash.sha256();
            for (long index : List.of(0L, 255L, 256L, 257L, 700L)) {
                fill(log, log.view().size(), index);
                await(log.anchor(
                        Logs.anchor(Hash.sha256(new byte[(int) index]), root, Logs.fingerprint("nobody")), true));
            }
            String id = Logs.anchor(root, root, root).packId();
            for (int stretch : List.of(100, 256, 1000)) {
                assertThat(all(start -> log.view().anchorsByPackId(id, start, 2, stretch)))
                        .containsExactly(0L, 255L, 256L, 257L, 700L);
            }
            assertThat(log.view().anchorsByPackId(id, 300, 2, 100)).isEqualTo(new Page<>(List.of(), Optional.of(400L)));
            assertThat(log.view().anchorsByPackId("signer", 0, 2).items()).isEmpty();
            assertThat(log.view().anchorsByPackId(id, Long.MAX_VALUE, 2).next()).isEmpty();
        }
    }

    private static List<Long> all(LongFunction<Page<Leaf, Long>> pages) {
        List<Long> indexes = new ArrayList<>();
        for (Optional<Long> next = Optional.of(0L); next.isPresent(); ) {
            Page<Leaf, Long> page = pages.apply(next.get());
            page.items().forEach(leaf -> indexes.add(leaf.index()));
            next = page.next();
        }
        return indexes;
    }
}
