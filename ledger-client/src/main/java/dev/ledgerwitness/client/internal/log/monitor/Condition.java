package dev.ledgerwitness.client.internal.log.monitor;

/**
 * Something wrong that nothing signed proves. It is one event when it is raised, and one when it has passed.
 *
 * @param key tells it from the other conditions, from one pass to the next
 */
public record Condition(String key, String type, Weight weight, String message) {
    /** An honest log restarts and an honest witness lags, so some conditions are events only once they last. */
    public enum Weight {
        /** Leaves the pass undecided, and is an event at once. */
        ALARM,
        /** Leaves the pass undecided, and is an event if it lasts. */
        OBSTACLE,
        /** Decides nothing, and is a notice if it lasts. */
        REMARK
    }

    static Condition of(String type, Weight weight, String message) {
        return new Condition(type, type, weight, message);
    }

    public boolean leavesUndecided() {
        return weight != Weight.REMARK;
    }
}
