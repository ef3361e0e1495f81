package dev.ledgerwitness.client;

import dev.ledgerwitness.client.internal.base.http.BearerToken;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.log.replica.BackgroundRefresh;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.client.internal.sign.Anchoring;
import dev.ledgerwitness.client.internal.verify.pack.PackVerifier;
import dev.ledgerwitness.client.internal.verify.token.TokenVerifier;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.note.Policy;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * Anchors and verifies packs against one log. Thread-safe, and meant to live as long as the service that embeds it: a
 * daemon thread keeps its replica fresh until it is closed.
 *
 * <p>Verifying a pack that has its proof file makes no request, unless the answer would otherwise be undecided (the
 * replica is stale, or the pack is newer than it) or would rest on a date that a forked log could fake (the key has
 * since been deprecated, revoked or has expired; that is checked once for each proof).
 */
public final class LedgerClient implements AutoCloseable {
    private static final Duration LONGEST_REFRESH_INTERVAL = Duration.ofMinutes(1);

    private final LogClient log;
    private final Duration maxStaleness;
    private final RefreshMode mode;
    private final Optional<BackgroundRefresh> background;

    private LedgerClient(Builder builder) {
        this.log = new LogClient(
                builder.policy, builder.folder, builder.location, builder.token, Http.DEFAULT, builder.clock);
        this.maxStaleness = builder.maxStaleness;
        this.mode = builder.offline ? RefreshMode.NEVER : RefreshMode.WHEN_NEEDED;
        Duration interval = Collections.min(List.of(LONGEST_REFRESH_INTERVAL, maxStaleness.dividedBy(5)));
        this.background = builder.offline ? Optional.empty() : Optional.of(new BackgroundRefresh(log, interval));
    }

    /**
     * Starts to configure a client.
     *
     * @param policy the log to trust, with its URL
     * @param folder where replicas are kept. Keep it between runs: it is what stops a log from rewriting its history.
     *     Processes may share it, and the command's is {@code $LEDGER_HOME/replicas}. If it cannot be written,
     *     the client works on a copy in memory, and each result has a warning that says so
     */
    public static Builder builder(Policy policy, Path folder) {
        return new Builder(policy, folder);
    }

    /**
     * Checks a signed pack, logs it, and saves the proof with it. A repeat gets the first entry again.
     *
     * @throws LedgerException if the pack is not intact, or the log refuses it or cannot be reached
     */
    public Leaf anchor(Path pack) {
        PackLocation location = PackLocation.find(pack);
        return Anchoring.anchor(location, IntactPack.check(location, HashProgress.NONE), log)
                .leaf();
    }

    /**
     * Logs a signed statement, such as a withdrawal, or a succession with its custodians' signatures. A repeat gets the
     * first entry again.
     *
     * @throws LedgerException if the log refuses it or cannot be reached
     */
    public Leaf submit(SignedStatement statement) {
        return log.submit(statement).leaf();
    }

    /**
     * Brings the replica up to date now, and returns its size.
     *
     * @throws LedgerException if the log cannot be reached, or misbehaves
     */
    public long sync() {
        log.sync();
        return log.read(ReplicaView::size);
    }

    /** Verifies a folder, a file, or an archive that holds a pack. Whatever is wrong with it, or with the log, is in the result and is not thrown. */
    public Verification verify(Path pack, VerifyOptions options) {
        return PackVerifier.verify(
                options.input(pack), options.expectation(maxStaleness), Optional.of(log), mode, log.clock());
    }

    /** Verifies a live token as of now. Nothing in a token can cause a request; only a stale replica does. */
    public Verification verifyToken(String compactJws, TokenOptions options) {
        TokenVerifier.Log source = new TokenVerifier.Log(log, mode, maxStaleness);
        return new TokenVerifier(Optional.of(source), Optional.empty(), log.clock())
                .verify(compactJws, options.expected());
    }

    @Override
    public void close() {
        background.ifPresent(BackgroundRefresh::close);
        log.close();
    }

    /** A client's settings. */
    public static final class Builder {
        private final Policy policy;
        private final Path folder;
        private Optional<String> location = Optional.empty();
        private Optional<BearerToken> token = Optional.empty();
        private Duration maxStaleness = LogClient.DEFAULT_MAX_STALENESS;
        private Clock clock = Clock.systemUTC();
        private boolean offline;

        private Builder(Policy policy, Path folder) {
            this.policy = policy;
            this.folder = folder;
        }

        /** The log's or a mirror's URL, instead of the one in the policy. */
        public Builder url(URI url) {
            location = Optional.of(Urls.prefix(url.toString()).toString());
            return this;
        }

        /**
         * For using a private log, or anchoring with a key that is not registered. It is sent only to the {@link #url},
         * or else to the policy's URL, and only over TLS or to this machine.
         */
        public Builder token(String bearerToken) {
            token = Optional.of(new BearerToken(bearerToken, false));
            return this;
        }

        /** How old the replica's signed time may be: 15 minutes by default. It is refreshed at least five times as often. */
        public Builder maxStaleness(Duration limit) {
            if (limit.toMillis() < 1000) {
                throw new IllegalArgumentException("signed time has whole seconds, so the limit must be at least one");
            }
            maxStaleness = limit;
            return this;
        }

        /** No background refresh, and no request by any verification. {@link LedgerClient#sync} still works. */
        public Builder offline() {
            offline = true;
            return this;
        }

        public Builder clock(Clock source) {
            clock = source;
            return this;
        }

        /** Opens the replica. It does not wait for the log. */
        public LedgerClient build() {
            return new LedgerClient(this);
        }
    }
}
