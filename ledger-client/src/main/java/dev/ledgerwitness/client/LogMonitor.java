package dev.ledgerwitness.client;

import dev.ledgerwitness.client.internal.base.http.BearerToken;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.log.monitor.Condition;
import dev.ledgerwitness.client.internal.log.monitor.Monitor;
import dev.ledgerwitness.client.internal.log.monitor.MonitorSettings;
import dev.ledgerwitness.client.internal.log.monitor.MonitorStatus;
import dev.ledgerwitness.proofs.note.Policy;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Audits every entry of a log, as {@code ledger monitor} does. For one thread at a time.
 *
 * <pre>{@code
 * try (LogMonitor monitor = LogMonitor.builder(policy, Path.of("monitor")).watch("acme").open(System.out::println)) {
 *     LogMonitor.Outcome outcome = monitor.check();
 * }
 * }</pre>
 */
public final class LogMonitor implements AutoCloseable {
    /** What a check concludes. */
    public enum Outcome {
        /** Every entry under a fresh checkpoint passed. */
        OK,
        /** A fault is proven, by this check or by an earlier one with the same state folder. */
        MISBEHAVED,
        /** No fault is proven, and something could not be checked; see {@link LogMonitor#conditions()}. */
        UNDECIDED
    }

    /** The choices for a monitor. */
    public static final class Builder {
        private final Policy policy;
        private final Path state;
        private final List<String> watched = new ArrayList<>();
        private Optional<String> source = Optional.empty();
        private Optional<BearerToken> token = Optional.empty();
        private Optional<Path> mirror = Optional.empty();
        private Duration maxStaleness = MonitorSettings.DEFAULT_MAX_STALENESS;
        private boolean treeOnly;
        private Clock clock = Clock.systemUTC();

        private Builder(Policy policy, Path state) {
            this.policy = policy;
            this.state = state;
        }

        /** Reads from this URL or folder, and not from the URL in the policy. */
        public Builder source(String urlOrFolder) {
            source = Optional.of(urlOrFolder);
            return this;
        }

        /**
         * For reading a private log. It is sent only to the {@link #source}, or else to the policy's URL, and only over
         * TLS or to this machine.
         */
        public Builder token(String bearerToken) {
            token = Optional.of(new BearerToken(bearerToken, false));
            return this;
        }

        /** Adds an author's id or name, or a key's fingerprint, whose key changes and anchors become events. */
        public Builder watch(String authorOrKey) {
            watched.add(authorOrKey);
            return this;
        }

        /** Keeps a verified copy of the log in this folder. */
        public Builder mirror(Path folder) {
            mirror = Optional.of(folder);
            return this;
        }

        /** How old the log's signed time may be; 15 minutes unless set. */
        public Builder maxStaleness(Duration limit) {
            maxStaleness = limit;
            return this;
        }

        /** Checks only the tree, as of any {@code tlog-tiles} log. */
        public Builder treeOnly() {
            treeOnly = true;
            return this;
        }

        public Builder clock(Clock time) {
            clock = time;
            return this;
        }

        /**
         * Locks the state folder until the monitor is closed.
         *
         * @param events gets each event at least once, as the line of JSON that docs/monitors/monitoring.md
         *     describes. If it throws, so does the check, and the event comes again in the next
         */
        public LogMonitor open(Consumer<String> events) {
            MonitorSettings settings = new MonitorSettings(
                    policy,
                    source.orElseGet(() -> MonitorSettings.sourceIn(policy)),
                    token,
                    state,
                    watched,
                    mirror,
                    Optional.empty(),
                    maxStaleness,
                    treeOnly,
                    Http.DEFAULT,
                    clock);
            return new LogMonitor(Monitor.open(
                    settings,
                    batch -> batch.forEach(event -> events.accept(event.json().compact()))));
        }
    }

    private final Monitor monitor;
    private List<String> conditions = List.of();

    private LogMonitor(Monitor monitor) {
        this.monitor = monitor;
    }

    /** {@code state} is a folder for the monitor's progress and evidence, which is made if need be. */
    public static Builder builder(Policy policy, Path state) {
        return new Builder(policy, state);
    }

    /**
     * Catches up with the log, from where the last check stopped.
     *
     * @throws LedgerException only for trouble on this machine, such as a full disk
     */
    public Outcome check() {
        MonitorStatus status = monitor.pass(false);
        conditions = status.conditions().stream().map(Condition::message).toList();
        return status.misbehaved() ? Outcome.MISBEHAVED : status.undecided() ? Outcome.UNDECIDED : Outcome.OK;
    }

    /** What the last check found wrong and could not prove, such as an outage, in words for people. */
    public List<String> conditions() {
        return conditions;
    }

    @Override
    public void close() {
        monitor.close();
    }
}
