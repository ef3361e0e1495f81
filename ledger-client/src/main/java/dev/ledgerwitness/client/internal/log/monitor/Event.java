package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;

/** Something that a monitor reports. Its JSON form is permanent, though members and types may be added. */
public record Event(JsonObject json) {
    /** How an event is known, and so how far to act on it. */
    public enum Level {
        /** The log signed something that an honest log never does. */
        PROVEN,
        /** Something is wrong, but nothing signed shows it, and it may pass. */
        SEEN,
        /** An entry concerns a watched author or key. */
        WATCH,
        /** Worth knowing, and no reason to distrust the log. */
        NOTICE;

        public String wireName() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    static Event parse(String json) {
        return new Event(Json.parse(json).asObject());
    }

    /** The same on every delivery of this event. */
    public String id() {
        return json.string("id");
    }

    public String type() {
        return json.string("type");
    }

    public Level level() {
        return Level.valueOf(json.string("level").toUpperCase(Locale.ROOT));
    }

    public Instant time() {
        return json.string("time", Timestamps::parse);
    }

    public String message() {
        return json.string("message");
    }

    /** The path of a proven fault's evidence file. */
    public Optional<String> evidence() {
        return json.findString("evidence");
    }
}
