package dev.ledgerwitness.server.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.SshAgent;
import dev.ledgerwitness.server.testing.TestCluster;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Two nodes that each reach the log's keys through an SSH agent of their own. */
class KeysInDeviceTest extends OnMinio {
    @Test
    void aWriterWhoseDeviceStopsAnsweringIsReplacedAndLosesNothing() throws IOException {
        try (SshAgent first = new SshAgent(folder.resolve("agent-a"));
                SshAgent second = new SshAgent(folder.resolve("agent-b"))) {
            List<String> keys = List.of(first.newKey("log"), first.newKey("witness"));
            second.run("ssh-add -q ../agent-a/*.id");
            cluster.set("cluster.takeover=3s", "keys.timeout=2s").set(through(first, keys));
            assertThat(cluster.cli().ok("cluster init").out()).contains("Each must reach the same keys");
            ServerHandle a = cluster.start("a");
            ServerHandle.await("a writer", () -> TestCluster.isWriter(a));
            ServerHandle b = cluster.start("b", through(second, keys));
            TestCluster.awaitReady(a, b);
            cluster.post(a, "/v1/statements", author.pin()).expect(201);
            ProofFile before = anchor(b);

            first.signal("STOP");
            byte[] caught = newManifest();
            // The node passes the request on to its successor, unless that takes too long to come.
            assertThat(cluster.post(a, "/v1/anchors", caught).status()).isIn(200, 503);
            ServerHandle.await("the other node to take over", () -> TestCluster.isWriter(b));
            assertThat(TestCluster.isWriter(a)).isFalse();
            a.get("/readyz").expect(503);
            a.get("/healthz").expect(200);

            // The round was in the bucket before its signature failed, so the entry has its place already.
            ProofFile repeated =
                    cluster.post(b, "/v1/anchors", caught).expect(200).proof();
            assertThat(repeated.index()).isEqualTo(before.index() + 1);
            ProofFile during = anchor(b);

            first.signal("CONT");
            TestCluster.awaitReady(a, b);
            ProofFile after = anchor(a);
            assertThat(after.index()).isEqualTo(before.index() + 3);
            for (ProofFile receipt : List.of(before, repeated, during, after)) {
                assertHas(a, receipt);
                assertHas(b, receipt);
            }

            b.close();
            ServerHandle.await("the first node to write again", () -> TestCluster.isWriter(a));
            assertThat(anchor(a).index()).isEqualTo(after.index() + 1);
            a.close();
        }
    }

    private static String[] through(SshAgent agent, List<String> keys) {
        String socket = "?socket=" + agent.socket();
        return new String[] {"keys.log=" + keys.get(0) + socket, "keys.witness=" + keys.get(1) + socket};
    }
}
