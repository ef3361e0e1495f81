package dev.ledgerwitness.server.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.server.testing.Nginx;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.TestCluster;
import dev.ledgerwitness.server.testing.TestServer;
import dev.ledgerwitness.server.testing.Tour;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The README's tour, through the manual's balancer, with an outside witness in the quorum. */
class ClusterTourIT extends OnMinio {
    @Test
    void theTourPassesThroughTheBalancer() throws IOException {
        Nginx.assumeInstalled();
        String logKey = cluster.cli()
                .ok("init --json")
                .json()
                .list("log_keys", Json::asString)
                .get(0);
        try (TestServer witness = TestServer.start(folder.resolve("witness"), "witness_for=" + logKey)) {
            List<String> names = List.of("data", "b", "c");
            ServerHandle balancer = cluster.balancer(
                    names.stream().map(name -> cluster.wayTo(name).url()).toList());
            cluster.set(
                    "witnesses=" + witness.policy().witnesses().get(0).key() + " " + witness.url() + "/witness",
                    "public_url=" + balancer.url());
            cluster.init();
            List<TestServer> nodes = names.stream().map(cluster::start).toList();
            nodes.forEach(TestCluster::awaitReady);

            Tour.run(new Shell(folder), balancer.url());

            assertThat(balancer.policy().text()).contains("quorum own-and-outside");
            assertThat(balancer.size()).isEqualTo(6);
        }
    }
}
