package dev.ledgerwitness.server.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ObjectStore;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestCluster;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Tests that share one MinIO, and each have a cluster of their own in it. */
abstract class OnMinio {
    static ObjectStore store;

    @TempDir
    Path folder;

    TestCluster cluster;
    final TestAuthor author = new TestAuthor(TestCluster.ORIGIN, 1);
    private int packs;

    @BeforeAll
    static void startStore(@TempDir Path objects) throws IOException {
        store = null;
        store = ObjectStore.minio(objects);
    }

    @AfterAll
    static void stopStore() {
        if (store != null) {
            store.close();
        }
    }

    @BeforeEach
    void makeKeys() {
        cluster = new TestCluster(store, folder);
    }

    @AfterEach
    void stopNodes() {
        cluster.close();
    }

    byte[] newManifest() {
        return author.manifest("pack-" + packs++);
    }

    /** Anchors a new pack, and returns its receipt. One that a node had to send twice counts as a repeat. */
    ProofFile anchor(ServerHandle node) {
        Answered answer = cluster.post(node, "/v1/anchors", newManifest());
        assertThat(answer.status()).as(answer::text).isIn(200, 201);
        return answer.proof();
    }

    /** Asserts that a node has a receipt's entry, under a checkpoint that meets its policy. */
    static void assertHas(ServerHandle node, ProofFile receipt) {
        ProofFile there = ProofFile.parse(node.get("/v1/entries/" + receipt.index() + "/proof")
                .expect(200)
                .body());
        assertThat(there.leaf()).isEqualTo(receipt.leaf());
        Logs.verify(node.policy(), there);
        assertThat(node.size()).isGreaterThan(receipt.index());
        node.get("/v1/entries/" + receipt.index()).expect(200);
    }
}
