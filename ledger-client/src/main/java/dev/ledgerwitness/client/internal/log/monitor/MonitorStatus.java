package dev.ledgerwitness.client.internal.log.monitor;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * Where a monitor stands.
 *
 * @param size that of the newest checkpoint accepted
 * @param audited how many entries have been checked
 * @param faults those on record, from this pass or any earlier one
 * @param faultCount also counts those that were too many to put on record
 * @param undelivered events that the webhook has yet to take
 */
public record MonitorStatus(
        String origin,
        long size,
        long audited,
        Optional<Instant> signedTime,
        List<Event> faults,
        long faultCount,
        List<Condition> conditions,
        long undelivered) {
    public MonitorStatus {
        faults = List.copyOf(faults);
        conditions = List.copyOf(conditions);
    }

    public boolean misbehaved() {
        return faultCount > 0;
    }

    public boolean undecided() {
        return conditions.stream().anyMatch(Condition::leavesUndecided);
    }
}
