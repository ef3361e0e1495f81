package dev.ledgerwitness.server.internal.store;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.LogView;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.log.Receipt;
import dev.ledgerwitness.server.internal.log.TwoClocks;
import dev.ledgerwitness.server.testing.ServerCli;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Damages each kind of row, file and record in turn. The log must serve the right tree or refuse, and a restore must then
 * bring back every entry that it has acknowledged. By default each kind meets one harm. {@code -Ddamage.rounds=4} tries
 * all four, more rounds try other places, and {@code -Ddamage.seed} makes other choices.
 */
class RandomDamageTest {
    private static final int ROUNDS = Integer.getInteger("damage.rounds", 1);
    private static final long SEED = Long.getLong("damage.seed", 1);

    @TempDir
    Path root;

    @TestFactory
    Stream<DynamicTest> everyAcknowledgedEntryComesBack() throws IOException {
        DamageScenes scenes = DamageScenes.in(root);
        Random seeds = new Random(SEED);
        List<DynamicTest> trials = new ArrayList<>();
        for (DamageTarget target : DamageTarget.all()) {
            Random own = new Random(seeds.nextLong());
            int firstHarm = own.nextInt(Harm.values().length);
            for (int round = 0; round < ROUNDS; round++) {
                Harm harm = Harm.values()[(firstHarm + round) % Harm.values().length];
                Random random = new Random(own.nextLong());
                Path folder = root.resolve("trial-" + trials.size());
                trials.add(DynamicTest.dynamicTest(
                        harm + " " + target.name() + " (seed " + SEED + ", round " + round + ")",
                        () -> new Trial(folder, target, target.scene().apply(scenes, random)).run(harm, random)));
            }
        }
        return trials.stream();
    }

    private static final class Trial {
        private final Path folder;
        private final Path data;
        private final ServerCli cli;
        private final DamageTarget target;
        private final DamageScenes.Scene scene;
        private final List<Leaf> acknowledged;

        Trial(Path folder, DamageTarget target, DamageScenes.Scene scene) {
            this.folder = folder;
            this.data = folder.resolve("data");
            this.cli = new ServerCli(folder);
            this.target = target;
            this.scene = scene;
            this.acknowledged = new ArrayList<>(scene.leaves());
        }

        void run(Harm harm, Random random) throws IOException {
            Files.createDirectory(folder);
            Logs.copy(scene.data(), data);
            Logs.copy(scene.backup(), folder.resolve("copy"));
            target.action().apply(folder, harm, random);
            if (target.kind() == DamageTarget.Kind.COPY || target.kind() == DamageTarget.Kind.COPIED_ENTRIES) {
                Logs.delete(data.resolve("db"));
                restoreFromDamagedCopy();
            } else {
                serveOrRefuse();
                restore("", target.kind() == DamageTarget.Kind.ENTRIES);
            }
            assertThat(cli.ok("fsck --json").json().natural("size")).isEqualTo(acknowledged.size());
            try (Store store = Store.snapshot(data.resolve("db"))) {
                assertThat(store.committed().orElseThrow().tree()).isEqualTo(tree());
            }
            Logs.delete(folder);
        }

        private TreeHead tree() {
            Frontier frontier = Frontier.empty();
            acknowledged.forEach(leaf -> frontier.append(leaf.hash()));
            return frontier.head();
        }

        private void serveOrRefuse() throws IOException {
            Map<Path, Hash> before = DatabaseFiles.contents(data);
            Ledger log;
            try {
                log = Logs.open(data, new TwoClocks(Instant.now()));
            } catch (LedgerException refusal) {
                assertThat(refusal.code()).as(refusal.getMessage()).isIn(Code.STORE_DAMAGED, Code.UPGRADE_NEEDED);
                assertThat(DatabaseFiles.contents(data))
                        .as("what a refused start leaves")
                        .isEqualTo(before);
                followAdvice(refusal);
                return;
            }
            try (log) {
                assertThat(log.view().checkpoint().checkpoint().head()).isEqualTo(tree());
                // Writes come first, since a read that met the damage would stop them.
                writeRightlyOrStop(log);
                readRightlyOrStop(log);
            }
        }

        /** For two files, the manual says to delete what is wrong. */
        private void followAdvice(LedgerException refusal) throws IOException {
            if (refusal.code() == Code.UPGRADE_NEEDED) {
                assertThat(refusal).hasMessageContaining("has format");
                Files.delete(data.resolve("db/LEDGER_FORMAT"));
            } else if (refusal.getMessage().contains("public is damaged")) {
                Files.delete(data.resolve("keys/public"));
            }
        }

        private void writeRightlyOrStop(Ledger log) {
            List<CompletableFuture<Receipt>> unwanted = new ArrayList<>();
            DamageScenes.REVOKED.forEach(key -> unwanted.add(log.anchor(anchor(-key.hashCode(), key), true)));
            for (Leaf leaf : scene.leaves()) {
                unwanted.add(
                        leaf.entry() instanceof Anchor anchor
                                ? log.anchor(anchor, true)
                                : log.submit((SignedStatement) leaf.entry()));
            }
            List<Leaf> admitted = unwanted.stream()
                    .flatMap(answer -> newLeaf(log, answer).stream())
                    .sorted(Comparator.comparingLong(Leaf::index))
                    .toList();
            assertThat(admitted).hasSizeLessThanOrEqualTo(target.kind() == DamageTarget.Kind.INDEX_ROW ? 1 : 0);
            acknowledged.addAll(admitted);
            newLeaf(log, log.anchor(anchor(-1), true))
                    .ifPresentOrElse(
                            acknowledged::add,
                            () -> assertThat(log.whyNotReady()).isPresent());
        }

        private Optional<Leaf> newLeaf(Ledger log, CompletableFuture<Receipt> answer) {
            try {
                return Optional.of(await(answer)).filter(Receipt::isNew).map(Receipt::leaf);
            } catch (VerificationException refused) {
                return Optional.empty();
            } catch (LedgerException e) {
                assertStopped(log, e);
                return Optional.empty();
            }
        }

        private void readRightlyOrStop(Ledger log) {
            LogView view = log.view();
            TreeHead tree = tree();
            List<Runnable> reads = new ArrayList<>();
            for (Leaf leaf : acknowledged) {
                reads.add(() -> assertThat(view.leaf(leaf.index())).isEqualTo(leaf.bytes()));
                reads.add(() -> assertThat(
                                view.inclusion(leaf.index(), tree.size()).proves(leaf.index(), leaf.hash(), tree))
                        .isTrue());
            }
            reads.add(() -> assertThat(view.tile(new Tile(Tile.ENTRIES, 0, Tile.FULL_WIDTH)))
                    .isEqualTo(EntryBundle.encode(acknowledged.stream()
                            .limit(Tile.FULL_WIDTH)
                            .map(Leaf::bytes)
                            .toList())));
            reads.add(() -> assertThat(view.keyEntries(0, tree.size(), 100).items())
                    .isEqualTo(acknowledged.stream()
                            .filter(leaf -> leaf.entry() instanceof KeyEntry)
                            .toList()));
            for (Runnable read : reads) {
                try {
                    read.run();
                } catch (LedgerException e) {
                    assertStopped(log, e);
                }
            }
        }

        private static void assertStopped(Ledger log, LedgerException failure) {
            assertThat(failure.code()).as(failure.getMessage()).isIn(Code.STORE_DAMAGED, Code.NOT_READY);
            assertThat(log.whyNotReady()).as(failure.getMessage()).isPresent();
        }

        /** First with no more than it has to have, so that the backup cannot hide a needless refusal. */
        private void restore(String from, boolean mayNeedBackup) {
            String command = "restore --origin " + Logs.ORIGIN + from;
            TestCli.Result alone = cli.run(command);
            if (alone.exit() != 0 && target.kind() == DamageTarget.Kind.GUARD) {
                assertThat(alone.err()).contains("--assume-newest");
                cli.ok(command + " --assume-newest");
            } else if (alone.exit() != 0) {
                assertThat(mayNeedBackup).as(alone.err()).isTrue();
                assertThat(alone.err()).contains("nothing was restored");
                cli.ok(command + " --from " + folder.relativize(scene.backup()));
            }
        }

        private void restoreFromDamagedCopy() throws IOException {
            boolean lacksEntries = target.kind() == DamageTarget.Kind.COPIED_ENTRIES;
            if (!target.isOfAMirror()) {
                restore(" --from copy", lacksEntries);
                return;
            }
            HttpServer mirror = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
            mirror.createContext("/", exchange -> {
                try (exchange) {
                    Path file = folder.resolve("copy" + exchange.getRequestURI().getPath());
                    boolean found = Files.isRegularFile(file);
                    exchange.sendResponseHeaders(found ? 200 : 404, found ? 0 : -1);
                    if (found) {
                        Files.copy(file, exchange.getResponseBody());
                    }
                }
            });
            mirror.start();
            try {
                restore(" --from http://127.0.0.1:" + mirror.getAddress().getPort(), lacksEntries);
            } finally {
                mirror.stop(0);
            }
        }
    }
}
