package dev.ledgerwitness.server.internal.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.StoredObject;
import java.util.Optional;

/**
 * The writer's sign of life. It only spares others a needless takeover and a search: no safety rests on it.
 *
 * @param claim the number of the writer's claim
 * @param newest the number of a record that it knows to be committed
 * @param stopped whether it has given up writing, so that nobody need wait
 */
public record Heartbeat(long claim, long counter, long newest, boolean stopped) {
    public static final String KEY = "writer";

    public static Optional<Heartbeat> read(Journal journal) {
        return journal.bucket().get(KEY).flatMap(object -> in(object, journal));
    }

    /** Empty for an object that no node of the cluster wrote, which the next beat replaces. */
    public static Optional<Heartbeat> in(StoredObject object, Journal journal) {
        return journal.authenticator()
                .unwrap(Authenticator.Purpose.WRITER, object.bytes())
                .map(Heartbeat::parse);
    }

    static Heartbeat parse(byte[] body) {
        JsonObject json = Json.parse(body).asObject();
        return new Heartbeat(
                json.natural("claim"),
                json.natural("counter"),
                json.natural("newest"),
                json.get("stopped", value -> value == Json.Literal.TRUE));
    }

    /** The number of a record that must exist. */
    public static long newestIn(Optional<Heartbeat> beat) {
        return beat.map(Heartbeat::newest).orElse(0L);
    }

    /** Returns the new version, or nothing if the condition did not hold. */
    public Optional<Bucket.Condition.Version> write(Journal journal, Bucket.Condition condition) {
        byte[] object = journal.authenticator().wrap(Authenticator.Purpose.WRITER, body());
        return journal.bucket().put(KEY, object, Bucket.Headers.PRIVATE, condition);
    }

    byte[] body() {
        JsonObject json = new JsonObject()
                .put("claim", claim)
                .put("counter", counter)
                .put("newest", newest)
                .put("stopped", stopped);
        return (json.compact() + "\n").getBytes(UTF_8);
    }
}
