package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.server.internal.data.KeyLocation;
import dev.ledgerwitness.server.internal.data.LogKeys;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;

/**
 * How a log runs.
 *
 * @param origin the name of a new log; an existing one must already have it
 * @param logKeys keys from outside the data directory: one, or two during a replacement
 * @param keyTimeout how long a device that holds a key may take over a request
 * @param quorum how many of {@code witnesses} must cosign before a checkpoint is published
 * @param witnessInterval the time between requests to a witness that has no interval of its own
 * @param mirrors URLs or folders that are asked at start whether they have seen a newer tree
 * @param anchorQueue how many anchors may wait for a receipt. Each holds under 4 kB, so this bounds bytes too
 * @param statementQueue the same for statements, which hold under 16 kB
 */
public record LogSettings(
        Optional<String> origin,
        List<KeyLocation> logKeys,
        List<KeyLocation> witnessKeys,
        Duration keyTimeout,
        boolean mlDsa,
        List<Witness> witnesses,
        int quorum,
        Duration quorumTimeout,
        Duration witnessInterval,
        List<String> mirrors,
        int anchorQueue,
        int statementQueue,
        int statementsPerDay,
        Duration renewal) {
    private static final int MAX_WITNESSES = 32;

    /** 86,400 requests a day, which is the most that public witnesses allow a log. */
    private static final Duration USUAL_INTERVAL = Duration.ofSeconds(1);

    /** The age at which verifiers find a checkpoint stale, unless told otherwise. */
    private static final Duration FRESHNESS = Duration.ofMinutes(15);

    /** A key of an outside witness, the prefix of its {@code add-checkpoint} route, and its own interval, if any. */
    public record Witness(NoteKey key, URI url, Optional<Duration> interval) {
        public Witness(NoteKey key, URI url) {
            this(key, url, Optional.empty());
        }

        public Witness {
            require(
                    key.type() != NoteKey.Type.ED25519,
                    "the witness " + Text.quote(key.name()) + " is given by a log key; use its witness key");
            require(
                    ("http".equals(url.getScheme()) || "https".equals(url.getScheme()))
                            && Urls.hasHost(url)
                            && url.getRawUserInfo() == null
                            && url.getRawQuery() == null
                            && url.getRawFragment() == null,
                    "the witness " + Text.quote(key.name())
                            + " needs an http or https URL with no password, query or fragment");
        }
    }

    public LogSettings {
        logKeys = List.copyOf(logKeys);
        witnessKeys = List.copyOf(witnessKeys);
        witnesses = List.copyOf(witnesses);
        mirrors = List.copyOf(mirrors);
        origin.ifPresent(
                name -> require(
                        name.matches("[!-*,-~]{1,200}") && !name.contains("://"),
                        "the origin " + Text.quote(name)
                                + " must be a name such as example.com/ledger: up to 200 ASCII characters, with no scheme, space or plus"));
        require(
                logKeys.isEmpty() == witnessKeys.isEmpty(),
                "keys from outside need both keys.log and keys.witness; only one is set");
        require(witnesses.size() <= MAX_WITNESSES, "a log has at most " + MAX_WITNESSES + " witnesses");
        require(
                witnesses.stream()
                                .map(witness -> witness.key().fingerprint())
                                .distinct()
                                .count()
                        == witnesses.size(),
                "a witness's key is listed twice");
        List<List<Witness>> parties = parties(witnesses);
        parties.forEach(party -> require(
                party.stream()
                                .map(witness -> List.of(witness.url(), witness.interval()))
                                .distinct()
                                .count()
                        == 1,
                "the keys named " + Text.quote(party.get(0).key().name())
                        + " are one witness's, so they need the same URL and interval"));
        require(
                quorum >= 0 && quorum <= parties.size(),
                "the quorum must be from 0 to the number of witnesses, " + parties.size() + ", not " + quorum);
        require(
                quorumTimeout.toMillis() > 0 && renewal.toMillis() > 0,
                "the quorum timeout and the renewal period must be above zero");
        require(
                anchorQueue > 0 && statementQueue > 0 && statementsPerDay > 0,
                "the queues and the daily statement limit must be at least 1");
    }

    Duration intervalOf(Witness witness) {
        return witness.interval().orElse(witnessInterval);
    }

    /** What is allowed, but will not work as most operators want. */
    public List<String> warnings() {
        // The quorum can cosign as often as the slowest of its quickest members.
        Duration turn = parties().stream()
                .map(party -> intervalOf(party.get(0)))
                .sorted()
                .limit(quorum)
                .max(Duration::compareTo)
                .orElse(Duration.ZERO);
        String pace = "a quorum of witnesses may be asked only every " + Durations.format(turn);
        List<String> warnings = new ArrayList<>();
        if (turn.compareTo(quorumTimeout) >= 0) {
            warnings.add(pace + ", and quorum_timeout is " + Durations.format(quorumTimeout)
                    + ", so writes will often get quorum_unavailable, and must be sent again for their receipts;"
                    + " shorten the interval, raise quorum_timeout, or lower the quorum");
        }
        // One failed request must not be enough to make the checkpoint stale.
        if (turn.multipliedBy(2).plus(renewal).compareTo(FRESHNESS) >= 0) {
            warnings.add((turn.isZero() ? "" : pace + ", and ") + "renewal is " + Durations.format(renewal)
                    + ", so the checkpoint can grow older than the " + Durations.format(FRESHNESS)
                    + " after which verifiers turn undecided; shorten "
                    + (turn.isZero() ? "it" : "them") + ", or have every verifier raise --max-staleness");
        }
        return List.copyOf(warnings);
    }

    /** The witnesses, each with all of its keys. Keys of one name count once towards the quorum. */
    List<List<Witness>> parties() {
        return parties(witnesses);
    }

    private static List<List<Witness>> parties(List<Witness> witnesses) {
        return List.copyOf(witnesses.stream()
                .collect(
                        Collectors.groupingBy(witness -> witness.key().name(), LinkedHashMap::new, Collectors.toList()))
                .values());
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new LedgerException(Code.BAD_USAGE, otherwise);
        }
    }

    public static LogSettings defaults() {
        return builder().build();
    }

    public static Builder builder() {
        return new Builder();
    }

    /** Starts from the defaults. */
    public static final class Builder {
        private Optional<String> origin = Optional.empty();
        private List<KeyLocation> logKeys = List.of();
        private List<KeyLocation> witnessKeys = List.of();
        private Duration keyTimeout = LogKeys.DEFAULT_TIMEOUT;
        private boolean mlDsa;
        private List<Witness> witnesses = List.of();
        private OptionalInt quorum = OptionalInt.empty();
        private Duration quorumTimeout = Duration.ofSeconds(5);
        private Optional<Duration> witnessInterval = Optional.empty();
        private List<String> mirrors = List.of();
        private int anchorQueue = 16_384;
        private int statementQueue = 1024;
        private int statementsPerDay = 1000;
        private Duration renewal = Duration.ofSeconds(30);

        private Builder() {}

        public Builder origin(String name) {
            origin = Optional.of(name);
            return this;
        }

        public Builder logKeys(List<KeyLocation> keys) {
            logKeys = keys;
            return this;
        }

        public Builder witnessKeys(List<KeyLocation> keys) {
            witnessKeys = keys;
            return this;
        }

        public Builder keyTimeout(Duration timeout) {
            keyTimeout = timeout;
            return this;
        }

        public Builder mlDsa(boolean cosign) {
            mlDsa = cosign;
            return this;
        }

        public Builder witnesses(List<Witness> outside) {
            witnesses = outside;
            return this;
        }

        /** A majority, unless this is called. */
        public Builder quorum(int count) {
            quorum = OptionalInt.of(count);
            return this;
        }

        public Builder quorumTimeout(Duration timeout) {
            quorumTimeout = timeout;
            return this;
        }

        /** One second, unless this is called, or less where that would use up much of the quorum's timeout. */
        public Builder witnessInterval(Duration interval) {
            witnessInterval = Optional.of(interval);
            return this;
        }

        public Builder mirrors(List<String> places) {
            mirrors = places;
            return this;
        }

        public Builder anchorQueue(int count) {
            anchorQueue = count;
            return this;
        }

        public Builder statementQueue(int count) {
            statementQueue = count;
            return this;
        }

        public Builder statementsPerDay(int count) {
            statementsPerDay = count;
            return this;
        }

        public Builder renewal(Duration period) {
            renewal = period;
            return this;
        }

        public LogSettings build() {
            int majority = witnesses.isEmpty() ? 0 : parties(witnesses).size() / 2 + 1;
            Duration share = quorumTimeout.dividedBy(5);
            boolean hurried = quorum.orElse(majority) > 0 && share.compareTo(USUAL_INTERVAL) < 0;
            return new LogSettings(
                    origin,
                    logKeys,
                    witnessKeys,
                    keyTimeout,
                    mlDsa,
                    witnesses,
                    quorum.orElse(majority),
                    quorumTimeout,
                    witnessInterval.orElse(hurried ? share : USUAL_INTERVAL),
                    mirrors,
                    anchorQueue,
                    statementQueue,
                    statementsPerDay,
                    renewal);
        }
    }
}
