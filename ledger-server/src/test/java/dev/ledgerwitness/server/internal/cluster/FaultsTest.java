package dev.ledgerwitness.server.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.LogMonitor;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.Nginx;
import dev.ledgerwitness.server.testing.Relay;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.TestCluster;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * Three real processes on MinIO, behind nginx and under load. The usual run gives the writer each kind of fault once.
 * {@code -Dcluster.faults=N} adds random ones, {@code -Dcluster.seed=N} repeats a choice of them, and
 * {@code -Dcluster.witness=true} puts an outside witness in the quorum.
 */
class FaultsTest extends OnMinio {
    private enum Fault {
        KILL,
        PAUSE,
        WIPE,
        CUT_FROM_BUCKET,
        CUT_FROM_PEERS
    }

    private static final int FAULTS = Integer.getInteger("cluster.faults", Fault.values().length);
    private static final Duration TAKEOVER = Duration.ofSeconds(2);
    private static final Duration LAST_WORDS = Duration.ofSeconds(5);
    private static final int LAST_LINES = 60;

    private final long seed = Long.getLong("cluster.seed", new SecureRandom().nextLong());
    private final Random random = new Random(seed);
    private final List<Host> hosts = new ArrayList<>();
    private TestServer witness;
    private boolean passed;

    /** A node, and the ways to it and from it, which outlive its processes. */
    private final class Host {
        final String name;
        final Relay front = cluster.own(new Relay());
        final Relay toBucket = cluster.own(new Relay().to(store.endpoint()));
        ServerProcess process;

        Host(String name) {
            this.name = name;
        }

        void start() {
            process = cluster.launch(name, "cluster.endpoint=" + toBucket.url());
            cluster.wayTo(name).to(process.awaitReady().url());
            front.to(process.url());
        }

        void kill() {
            front.toNowhere();
            cluster.wayTo(name).toNowhere();
            process.kill();
            requireQuiet();
        }

        void requireQuiet() {
            assertThat(process.output().lines())
                    .as("the log of %s, seed %d", name, seed)
                    .noneMatch(line -> line.contains(" ERROR "));
        }

        void signal(String signal) {
            new Shell(folder).ok("kill -" + signal + " " + process.pid());
        }

        /** Prints what the node says of itself, the end of its output, and where its own threads are. */
        void describe() {
            List<String> lines = process.output().lines().toList();
            System.out.printf("=== Node %s, whose /readyz says: %s%n", name, readiness());
            lines.subList(Math.max(0, lines.size() - LAST_LINES), lines.size()).forEach(System.out::println);
            if (process.isAlive()) {
                int before = process.output().length();
                signal("QUIT");
                LockSupport.parkNanos(LAST_WORDS.toNanos());
                Stream.of(process.output().substring(before).split("\n\n"))
                        .filter(stack -> stack.matches("(?s)\"(main|ledger-(sequencer|heartbeat|public)).*"))
                        .forEach(System.out::println);
            }
        }

        private String readiness() {
            try {
                Answered answer = process.sendAsync("GET", "/readyz", null)
                        .orTimeout(LAST_WORDS.toSeconds(), TimeUnit.SECONDS)
                        .join();
                return answer.status() + " " + answer.text().strip();
            } catch (NoSuchElementException noUrl) {
                return "nothing, as it never listened";
            } catch (CompletionException e) {
                return "nothing: " + e.getCause();
            }
        }
    }

    @AfterEach
    void stopWitness() {
        if (!passed) {
            hosts.stream().filter(host -> host.process != null).forEach(Host::describe);
        }
        if (witness != null) {
            witness.close();
        }
    }

    @Test
    void noFaultForksTheLogOrLosesAReceipt() throws IOException {
        Nginx.assumeInstalled();
        ServerHandle balancer = startCluster();
        List<ServerHandle> sources = Stream.concat(
                        Stream.of(cluster.mirror()),
                        hosts.stream().map(host -> host.front.url().toString()))
                .map(cluster::at)
                .toList();

        try (Traffic traffic = new Traffic(balancer, sources, folder)) {
            for (int round = 0; round < FAULTS; round++) {
                traffic.awaitMoreReceipts();
                boolean inTurn = round < Fault.values().length;
                Fault fault = Fault.values()[inTurn ? round : random.nextInt(Fault.values().length)];
                Host writer = writer();
                Host victim = inTurn || random.nextInt(3) > 0 ? writer : hosts.get(random.nextInt(hosts.size()));
                System.out.printf(
                        "fault %d of seed %d: %s on the %s %s%n",
                        round + 1, seed, fault, victim == writer ? "writer" : "follower", victim.name);
                inflict(fault, victim, victim == writer, traffic);
                long healed = System.nanoTime();
                TestCluster.awaitReady(victim.process);
                System.out.printf("  ready again after %d ms%n", (System.nanoTime() - healed) / 1_000_000);
            }
            traffic.awaitMoreReceipts();
            traffic.stop();

            hosts.forEach(Host::requireQuiet);
            assertThat(traffic.surprises).isEmpty();
            assertThat(traffic.monitor.check()).as("%s", traffic.monitorEvents).isEqualTo(LogMonitor.Outcome.OK);
            assertThat(traffic.monitorEvents).isEmpty();
            audit(balancer, traffic);
            passed = true;
        }
    }

    private ServerHandle startCluster() throws IOException {
        String logKey = cluster.cli()
                .ok("init --json")
                .json()
                .list("log_keys", Json::asString)
                .get(0);
        if (Boolean.getBoolean("cluster.witness")) {
            witness = TestServer.start(folder.resolve("witness"), "witness_for=" + logKey);
            cluster.set(
                    "witnesses=" + witness.policy().witnesses().get(0).key() + " " + witness.url() + "/witness",
                    "witness_interval=50ms");
        }
        cluster.set("cluster.takeover=" + TAKEOVER.toSeconds() + "s", "renewal=1s")
                .init();
        Stream.of("a", "b", "c").map(Host::new).forEach(hosts::add);
        hosts.forEach(Host::start);
        hosts.forEach(host -> TestCluster.awaitReady(host.process));
        return cluster.balancer(hosts.stream().map(host -> host.front.url()).toList());
    }

    private Host writer() {
        List<Host> found = new ArrayList<>();
        ServerHandle.await(
                "a writer",
                () -> found.addAll(hosts.stream()
                        .filter(host -> TestCluster.isWriter(host.process))
                        .toList()));
        return found.get(0);
    }

    private void inflict(Fault fault, Host victim, boolean isWriter, Traffic traffic) throws IOException {
        Runnable outlast = () -> {
            if (isWriter) {
                ServerHandle.await(
                        "a takeover",
                        () -> hosts.stream().anyMatch(host -> host != victim && TestCluster.isWriter(host.process)));
            } else {
                LockSupport.parkNanos(TAKEOVER.plusSeconds(1).toNanos());
            }
            traffic.awaitMoreReceipts();
        };
        switch (fault) {
            case KILL, WIPE -> {
                victim.kill();
                if (fault == Fault.WIPE) {
                    Logs.delete(folder.resolve(victim.name));
                }
                victim.start();
            }
            case PAUSE -> {
                victim.signal("STOP");
                outlast.run();
                victim.signal("CONT");
            }
            case CUT_FROM_BUCKET -> {
                victim.toBucket.cut();
                outlast.run();
                victim.toBucket.mend();
            }
            case CUT_FROM_PEERS -> {
                // A relay cannot tell who calls, so a node is cut off in both directions by parting all from all.
                hosts.forEach(host -> cluster.wayTo(host.name).cut());
                LockSupport.parkNanos(TAKEOVER.plusSeconds(1).toNanos());
                hosts.forEach(host -> cluster.wayTo(host.name).mend());
            }
        }
    }

    /** Computes the tree anew from the entries, and holds every receipt and every checkpoint that was seen against it. */
    private void audit(ServerHandle balancer, Traffic traffic) {
        Policy policy = balancer.policy();
        long size = balancer.size();
        TileReader tiles = TileReader.at(balancer.url().toString(), Http.DEFAULT);
        List<Leaf> leaves = LongStream.range(0, (size + Tile.FULL_WIDTH - 1) / Tile.FULL_WIDTH)
                .mapToObj(index ->
                        tiles.entries(Tile.at(Tile.ENTRIES, index, size).orElseThrow()))
                .flatMap(List::stream)
                .map(Leaf::parse)
                .toList();
        Frontier frontier = Frontier.empty();
        Set<TreeHead> trees = new HashSet<>(Set.of(frontier.head()));
        for (Leaf leaf : leaves) {
            frontier.append(leaf.hash());
            trees.add(frontier.head());
        }
        for (ProofFile receipt : traffic.receipts) {
            Logs.verify(policy, receipt);
            assertThat(leaves.get((int) receipt.index()).bytes()).isEqualTo(receipt.leaf());
        }
        for (SignedCheckpoint note : traffic.checkpoints) {
            WitnessedCheckpoint seen = policy.verify(note);
            assertThat(trees.contains(seen.head()))
                    .as("%s lies on the tree", seen.head())
                    .isTrue();
            if (seen.size() < size) {
                assertThat(leaves.get((int) seen.size()).loggedAt())
                        .isAfterOrEqualTo(seen.logTime().orElseThrow());
            }
        }
        assertThat(leaves.stream().map(Leaf::entry).distinct().count()).isEqualTo(size);
        hosts.forEach(host -> assertHas(host.process, traffic.receipts.get(traffic.receipts.size() - 1)));
        cluster.cli().ok("fsck --data " + writer().name);
        System.out.printf(
                "%d faults: %d entries, %d receipts, %d checkpoints%n",
                FAULTS, size, traffic.receipts.size(), traffic.checkpoints.size());
    }
}
