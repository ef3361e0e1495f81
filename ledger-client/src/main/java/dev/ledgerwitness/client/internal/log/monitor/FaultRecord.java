package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.log.evidence.Evidence;
import dev.ledgerwitness.client.internal.log.evidence.Fault;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** The record of what the log is proven to have done. Nothing ever leaves it. */
final class FaultRecord {
    /** Of each kind. A log that is wrong a million times must not fill the disk, or the pager. */
    static final int MAX_RECORDED = 16;

    private static final String COUNT = "faults";

    private final MonitorState state;
    private final EventOutbox outbox;
    private final Policy policy;
    private final Path folder;

    FaultRecord(MonitorState state, EventOutbox outbox, MonitorSettings settings) {
        this.state = state;
        this.outbox = outbox;
        this.policy = settings.policy();
        this.folder = settings.state().toAbsolutePath().resolve("evidence");
    }

    /** Records a fault that the audit found. {@code material} adds what shows it to evidence of the checkpoint. */
    void inEntry(Fault fault, VerifiedCheckpoint checkpoint, UnaryOperator<Evidence> material) {
        if (state.count(
                        "SELECT count(*) FROM faults WHERE type = ?",
                        fault.kind().wireName())
                < MAX_RECORDED) {
            record(fault.index().orElseThrow().toString(), fault, List.of(checkpoint), material);
        } else {
            state.put(COUNT, count() + 1);
        }
    }

    /** Records a fault, once for each kind and subject. The file is written first, so an event always has one. */
    void record(String subject, Fault fault, List<VerifiedCheckpoint> checkpoints, UnaryOperator<Evidence> material) {
        String type = fault.kind().wireName();
        String key = type + "-" + subject;
        if (state.count("SELECT count(*) FROM faults WHERE key = ?", key) > 0) {
            return;
        }
        List<SignedCheckpoint> notes =
                checkpoints.stream().map(VerifiedCheckpoint::note).toList();
        Evidence evidence = material.apply(Evidence.of(key, fault.message(), notes));
        JsonObject details = new JsonObject()
                .putJson("index", fault.index(), Json::of)
                .put("evidence", evidence.writeTo(folder).toString())
                .put("evidence_is_complete", evidence.isProven(policy));
        state.atomically(() -> {
            Event event = outbox.add(key, Event.Level.PROVEN, type, fault.message(), details);
            state.database()
                    .update(
                            "INSERT INTO faults VALUES (?, ?, ?)",
                            key,
                            type,
                            event.json().compact());
            state.put(COUNT, count() + 1);
        });
    }

    long count() {
        return state.number(COUNT).orElse(0L);
    }

    List<Event> recorded() {
        List<Event> events = new ArrayList<>();
        state.database()
                .each("SELECT event FROM faults ORDER BY rowid", row -> Event.parse(row.getString(1)), events::add);
        return events;
    }
}
