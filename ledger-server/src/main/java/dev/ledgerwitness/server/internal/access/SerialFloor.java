package dev.ledgerwitness.server.internal.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import java.nio.file.Files;
import java.nio.file.Path;
import org.slf4j.LoggerFactory;

/**
 * The highest serial of a cluster's tokens that a node's data directory has seen. The journal has it only once a writer has
 * seen it, so this covers a change that was made while no node ran. Not thread-safe.
 */
final class SerialFloor {
    private final DataDirectory data;
    private final String cluster;
    private boolean warned;

    /** @param cluster the random value in the genesis, since the serials of the directory's next cluster begin again */
    SerialFloor(Path data, String cluster) {
        this.data = new DataDirectory(data);
        this.cluster = cluster;
    }

    Path file() {
        return data.root().resolve("tokens.serial");
    }

    long read() {
        return Files.notExists(file()) ? 0 : InputFiles.parse(file(), 4096, this::parse);
    }

    private long parse(byte[] bytes) {
        JsonObject json = Json.parse(bytes).asObject();
        return json.string("cluster").equals(cluster) ? json.natural("serial") : 0;
    }

    /** Writes nothing in a directory that is no node's. A full disk must not keep a withdrawal from taking effect. */
    void raiseTo(long serial) {
        try {
            if (Files.exists(data.membership()) && serial > read()) {
                JsonObject json = new JsonObject().put("cluster", cluster).put("serial", serial);
                DurableFiles.replace(file(), json.pretty().getBytes(UTF_8));
            }
            warned = false;
        } catch (LedgerException e) {
            if (!warned) {
                LoggerFactory.getLogger(SerialFloor.class)
                        .warn("Cannot note which version of the cluster's tokens is the newest: {}", e.getMessage());
            }
            warned = true;
        }
    }
}
