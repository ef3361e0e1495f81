package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Turns the conditions of each pass into events: one when a condition is raised, and one when it has passed. */
final class ConditionTracker {
    /** {@code raised} is the id of its event. */
    private record Row(String key, String type, Instant since, Optional<String> raised) {}

    private final MonitorState state;
    private final EventOutbox outbox;
    private final MonitorSettings settings;

    ConditionTracker(MonitorState state, EventOutbox outbox, MonitorSettings settings) {
        this.state = state;
        this.outbox = outbox;
        this.settings = settings;
    }

    /** {@code lookedFor} says which types the pass could have found, so that their absence means they have passed. */
    void update(List<Condition> found, Predicate<String> lookedFor) {
        state.atomically(() -> {
            Map<String, Row> known = load();
            Map<String, Condition> current = new LinkedHashMap<>();
            found.forEach(condition -> current.putIfAbsent(condition.key(), condition));
            current.values().forEach(condition -> raise(condition, Optional.ofNullable(known.remove(condition.key()))));
            known.values().stream().filter(row -> lookedFor.test(row.type())).forEach(this::resolve);
        });
    }

    private Map<String, Row> load() {
        Map<String, Row> rows = new LinkedHashMap<>();
        state.database()
                .each(
                        "SELECT key, type, since, raised FROM conditions ORDER BY since",
                        row -> new Row(
                                row.getString(1),
                                row.getString(2),
                                Instant.ofEpochMilli(row.getLong(3)),
                                Optional.ofNullable(row.getString(4))),
                        row -> rows.put(row.key(), row));
        return rows;
    }

    private void raise(Condition condition, Optional<Row> known) {
        if (known.flatMap(Row::raised).isPresent()) {
            return;
        }
        Instant now = settings.clock().instant();
        Instant since = known.map(Row::since).orElse(now);
        String id = null;
        if (condition.weight() == Condition.Weight.ALARM || now.isAfter(since.plus(settings.maxStaleness()))) {
            id = outbox.add(
                            condition.key() + "-" + since.toEpochMilli(),
                            condition.leavesUndecided() ? Event.Level.SEEN : Event.Level.NOTICE,
                            condition.type(),
                            condition.message(),
                            new JsonObject().put("since", Timestamps.format(since)))
                    .id();
        }
        state.database()
                .update(
                        "INSERT OR REPLACE INTO conditions VALUES (?, ?, ?, ?)",
                        condition.key(),
                        condition.type(),
                        since.toEpochMilli(),
                        id);
    }

    private void resolve(Row row) {
        row.raised()
                .ifPresent(id -> outbox.add(
                        row.key() + "-" + row.since().toEpochMilli() + "-resolved",
                        Event.Level.NOTICE,
                        "resolved",
                        row.type() + ", first seen at " + row.since() + ", has passed",
                        new JsonObject().put("resolves", id)));
        state.database().update("DELETE FROM conditions WHERE key = ?", row.key());
    }
}
