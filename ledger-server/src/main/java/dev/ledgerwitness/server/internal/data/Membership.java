package dev.ledgerwitness.server.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Optional;
import java.util.function.Function;

/**
 * That a data directory belongs to a cluster, as {@code keys/cluster} records. It is written before the directory has any
 * part in one, and from then on the directory may sign only what that cluster's journal holds.
 *
 * @param bucket the bucket and the prefix
 * @param id the random value in the cluster's genesis
 * @param founding whether {@code cluster init} has yet to finish here
 * @param sentTo while it has, the store to which it may have sent the genesis
 * @param landed while it has, whether the genesis was seen in the bucket. No node can have run before that
 * @param seal the random value with which this directory has tried to leave
 */
public record Membership(
        String bucket, String id, boolean founding, Optional<String> sentTo, boolean landed, Optional<String> seal) {
    private static final int FORMAT = 1;

    /** That of a node, which has not tried to leave. */
    public static Membership node(String bucket, String id) {
        return new Membership(bucket, id, false, Optional.empty(), false, Optional.empty());
    }

    public static Membership founder(String bucket, String id, Optional<String> sentTo) {
        return new Membership(bucket, id, true, sentTo, false, Optional.empty());
    }

    public Membership withGenesisLanded() {
        return new Membership(bucket, id, true, sentTo, true, Optional.empty());
    }

    public Membership withSeal(String value) {
        return new Membership(bucket, id, false, Optional.empty(), false, Optional.of(value));
    }

    public static Optional<Membership> of(DataDirectory data) {
        return Files.notExists(data.membership())
                ? Optional.empty()
                : Optional.of(InputFiles.parse(data.membership(), 1 << 16, Membership::parse));
    }

    private static Membership parse(byte[] file) {
        JsonObject json = Json.parse(file).asObject();
        if (json.natural("format") != FORMAT) {
            throw new FormatException("a later release wrote this file; upgrade Ledger Witness");
        }
        return new Membership(
                json.string("bucket"),
                json.string("id"),
                json.get("founding", value -> value == Json.Literal.TRUE),
                json.findString("sent_to"),
                json.has("landed"),
                json.findString("seal"));
    }

    /** Fails if the directory belongs to a cluster. {@code remedy} says what to do in place of what was refused. */
    public static void requireNone(DataDirectory data, String remedy) {
        of(data).ifPresent(member -> {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    data + " belongs to the cluster in " + Text.printable(member.bucket) + ", and " + remedy);
        });
    }

    /** After a crash between the two files, the caller has not gone on, and its next run writes both again. */
    public void write(LogKeys keys) {
        JsonObject json = new JsonObject()
                .put("format", FORMAT)
                .put("bucket", bucket)
                .put("id", id)
                .put("founding", founding)
                .putText("sent_to", sentTo, Function.identity())
                .putText("seal", seal, Function.identity());
        if (landed) {
            json.put("landed", true);
        }
        DurableFiles.replace(keys.data().membership(), json.pretty().getBytes(UTF_8));
        keys.history().markCluster(Optional.of(bucket));
    }

    /** Makes the directory a single log's again. Only for one that no other node can be ahead of. */
    public static void end(LogKeys keys) {
        keys.history().markCluster(Optional.empty());
        try {
            Files.delete(keys.data().membership());
            DurableFiles.syncDirectory(keys.data().keys());
        } catch (IOException e) {
            throw InputFiles.failure("delete", keys.data().membership(), e);
        }
    }
}
