package dev.ledgerwitness.client.internal.cli.monitor;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.log.monitor.Condition;
import dev.ledgerwitness.client.internal.log.monitor.Event;
import dev.ledgerwitness.client.internal.log.monitor.MonitorStatus;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** Shows a monitor's events and results: events on standard output, progress and passing trouble on standard error. */
final class MonitorPrinter {
    private static final Duration PROGRESS_INTERVAL = Duration.ofSeconds(5);

    /** With fewer entries to go, a scan ends before anyone would wonder. */
    private static final long LONG_WAY = 10_000;

    private final Console console;
    private final Clock clock;
    private final boolean json;
    private final String evidenceOptions;
    private final Set<String> shownFaults = new HashSet<>();
    private final Set<String> announced = new HashSet<>();
    private Set<String> shownConditions = Set.of();
    private Instant nextProgress = Instant.MIN;

    /** {@code evidenceOptions} ends the command that is suggested for checking a file. */
    MonitorPrinter(Console console, Clock clock, boolean json, String evidenceOptions) {
        this.evidenceOptions = evidenceOptions;
        this.console = console;
        this.clock = clock;
        this.json = json;
    }

    void event(Event event) {
        if (json) {
            console.json(event.json());
            return;
        }
        console.line(Instants.show(event.time()) + "  " + event.level().name() + " " + event.type() + ": "
                + event.message());
        if (event.json().has("since")) {
            announced.add(event.message());
        }
        event.evidence().ifPresent(file -> {
            shownFaults.add(event.id());
            boolean complete = event.json().get("evidence_is_complete", Json.Literal.TRUE::equals);
            console.line("  Evidence" + (complete ? "" : " (too little to prove it offline)") + ": ledger evidence "
                    + Console.shellWord(file) + evidenceOptions);
        });
    }

    void progress(long audited, long size) {
        if (size - audited >= LONG_WAY && !clock.instant().isBefore(nextProgress)) {
            console.note(String.format(
                    Locale.ROOT, "Audited %,d of %,d entries (%d%%).", audited, size, (int) (100.0 * audited / size)));
            nextProgress = clock.instant().plus(PROGRESS_INTERVAL);
        }
    }

    /** Shows the conditions that the last pass did not have, whether or not they are events yet. */
    void conditions(MonitorStatus status) {
        status.conditions().stream()
                .filter(condition ->
                        !shownConditions.contains(condition.key()) && !announced.contains(condition.message()))
                .forEach(condition -> console.warn(condition.message() + " [" + condition.type() + "]"));
        shownConditions = status.conditions().stream().map(Condition::key).collect(Collectors.toSet());
        announced.clear();
    }

    void summary(MonitorStatus status, boolean treeOnly) {
        if (json) {
            console.json(toJson(status));
            return;
        }
        status.faults().stream()
                .filter(fault -> !shownFaults.contains(fault.id()))
                .forEach(this::event);
        String extent = String.format(Locale.ROOT, "%,d of %,d entries", status.audited(), status.size())
                + (treeOnly ? " (the tree only)" : "")
                + status.signedTime()
                        .map(time -> ", signed " + Instants.show(time))
                        .orElse(", with no signed time");
        String log = status.origin();
        if (status.misbehaved()) {
            console.line("MISBEHAVED: " + Console.count(status.faultCount(), "fault is", "faults are") + " proven of "
                    + log + ". Stop trusting it, and pass on the evidence. Audited " + extent + ".");
        } else if (status.undecided()
                && status.size() == 0
                && status.signedTime().isEmpty()) {
            console.line("UNDECIDED: nothing of " + log + " could be audited; see the above.");
        } else if (status.undecided()) {
            console.line("UNDECIDED: no fault is proven of " + log + ", but see the above. Audited " + extent + ".");
        } else {
            console.line("OK: no fault in " + log + ". Audited " + extent + ".");
        }
    }

    private static JsonObject toJson(MonitorStatus status) {
        return new JsonObject()
                .put("type", "summary")
                .put("verdict", status.misbehaved() ? "misbehaved" : status.undecided() ? "undecided" : "ok")
                .put("origin", status.origin())
                .put("size", status.size())
                .put("audited", status.audited())
                .putText("signed_at", status.signedTime(), Timestamps::format)
                .put("fault_count", status.faultCount())
                .put("faults", Json.array(status.faults(), Event::json))
                .put(
                        "conditions",
                        Json.array(
                                status.conditions(),
                                condition -> new JsonObject()
                                        .put("type", condition.type())
                                        .put("message", condition.message())))
                .put("webhook_backlog", status.undelivered());
    }
}
