package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Events on their way. One leaves only after its sink has taken it, so a crash may repeat an event but loses none. */
final class EventOutbox {
    private static final String LISTENER = "listener";
    private static final String WEBHOOK = "webhook";
    private static final int BATCH = 256;

    private record Row(long number, Event event) {}

    private final MonitorState state;
    private final MonitorSettings settings;
    private final Optional<Webhook> webhook;
    private final String idPrefix;

    EventOutbox(MonitorState state, MonitorSettings settings) {
        this.state = state;
        this.settings = settings;
        this.webhook = settings.webhook().map(url -> new Webhook(url, settings.http()));
        this.idPrefix = MonitorSettings.originHash(settings.policy()).substring(0, 8) + "-";
    }

    /** Queues an event in the caller's transaction. {@code key} is the same whenever the same thing is reported. */
    Event add(String key, Event.Level level, String type, String message, JsonObject details) {
        JsonObject json = new JsonObject()
                .put("id", idPrefix + key)
                .put("time", Timestamps.format(settings.clock().instant()))
                .put("origin", settings.policy().origin())
                .put("level", level.wireName())
                .put("type", type)
                .put("message", message);
        details.members().forEach(json::put);
        for (String sink : webhook.isPresent() ? List.of(LISTENER, WEBHOOK) : List.of(LISTENER)) {
            state.database().update("INSERT INTO outbox (sink, event) VALUES (?, ?)", sink, json.compact());
        }
        return new Event(json);
    }

    boolean hasNews() {
        return state.count("SELECT EXISTS (SELECT 1 FROM outbox WHERE sink = ?)", LISTENER) > 0;
    }

    long undelivered() {
        return state.count("SELECT count(*) FROM outbox WHERE sink = ?", WEBHOOK);
    }

    /** Hands over what is saved, in order. A webhook that failed lately is left alone until its pause is over. */
    void deliver(Consumer<List<Event>> listener) {
        for (List<Row> rows = next(LISTENER); !rows.isEmpty(); rows = next(LISTENER)) {
            listener.accept(rows.stream().map(Row::event).toList());
            remove(LISTENER, rows);
        }
        webhook.filter(Webhook::isDue).ifPresent(this::post);
    }

    /** Gives the webhook a few more tries, for a run that is about to end. */
    void retryWebhook() {
        webhook.ifPresent(hook -> {
            while (hook.failure().isPresent() && hook.awaitShortPause()) {
                post(hook);
            }
        });
    }

    Optional<Condition> trouble() {
        return webhook.flatMap(Webhook::failure)
                .map(why -> Condition.of(
                        "webhook_failing",
                        Condition.Weight.OBSTACLE,
                        why + "; events kept to send again: " + undelivered()));
    }

    private void post(Webhook hook) {
        for (List<Row> rows = next(WEBHOOK); !rows.isEmpty(); rows = next(WEBHOOK)) {
            int taken = 0;
            while (taken < rows.size() && hook.post(rows.get(taken).event())) {
                taken++;
            }
            remove(WEBHOOK, rows.subList(0, taken));
            if (taken < rows.size()) {
                return;
            }
        }
    }

    private List<Row> next(String sink) {
        List<Row> rows = new ArrayList<>();
        state.database()
                .each(
                        "SELECT number, event FROM outbox WHERE sink = ? ORDER BY number LIMIT " + BATCH,
                        row -> new Row(row.getLong(1), Event.parse(row.getString(2))),
                        rows::add,
                        sink);
        return rows;
    }

    private void remove(String sink, List<Row> rows) {
        if (!rows.isEmpty()) {
            long last = rows.get(rows.size() - 1).number();
            state.atomically(
                    () -> state.database().update("DELETE FROM outbox WHERE sink = ? AND number <= ?", sink, last));
        }
    }
}
