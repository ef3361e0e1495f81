package dev.ledgerwitness.server.internal.access;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The tokens and blocks of a running server. It follows the store, so that a change needs no restart. */
public final class AccessList implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(AccessList.class);
    private static final long POLL_MILLIS = 100;
    private static final String SCHEME = "Bearer ";

    private final TokenStore store;
    private final Clock clock;
    private final ScheduledExecutorService poller;
    private final ScheduledFuture<?> polling;
    private volatile Map<Hash, TokenStore.Token> tokens;
    private volatile Set<AuthorId> blocked;
    private List<?> version;
    private boolean failing;

    /** Fails if the store cannot be read now. Later, an unreadable store admits no token and lifts no block. */
    public AccessList(TokenStore store, Clock clock) {
        this.clock = clock;
        this.store = store;
        version = store.version();
        blocked = blockedIn(store);
        tokens = tokensIn(store);
        poller = Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("tokens", true));
        polling = poller.scheduleWithFixedDelay(this::refresh, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Gives a running server time to see a change, so that a script's next request meets it. */
    public static void awaitFollowers(TokenStore store) {
        try {
            Thread.sleep(3 * POLL_MILLIS + store.pollPeriod().toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Only digests are compared, so the time that this takes says nothing of a secret. */
    public Caller identify(@Nullable String authorization) {
        if (authorization == null) {
            return new Caller.Anonymous();
        }
        TokenStore.Token token = authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
                ? tokens.get(TokenStore.digest(
                        authorization.substring(SCHEME.length()).strip()))
                : null;
        if (token == null) {
            return new Caller.Unknown();
        }
        return token.isExpiredAt(clock.instant())
                ? new Caller.Expired(token.expires().orElseThrow())
                : new Caller.Holder(token.name(), token.scopes());
    }

    public boolean isBlocked(AuthorId author) {
        return blocked.contains(author);
    }

    /** Fails with {@code author_blocked}. */
    public void requireNotBlocked(AuthorId author) {
        if (isBlocked(author)) {
            throw new LedgerException(
                    Code.AUTHOR_BLOCKED,
                    "the log's operator has blocked new anchors and keys of author " + author
                            + "; ask the operator to lift the block. Revocations, deprecations, closures, withdrawals and successions are still taken");
        }
    }

    private static Map<Hash, TokenStore.Token> tokensIn(TokenStore store) {
        return store.list().stream()
                .collect(Collectors.toMap(TokenStore.Token::digest, token -> token, (first, second) -> first));
    }

    private static Set<AuthorId> blockedIn(TokenStore store) {
        return store.blocks().stream().map(Block::author).collect(Collectors.toUnmodifiableSet());
    }

    private void refresh() {
        List<?> current = store.version();
        if (current.equals(version) && !failing) {
            return;
        }
        version = current;
        try {
            blocked = blockedIn(store);
            tokens = tokensIn(store);
            failing = false;
            LOG.info("the tokens or blocks changed; tokens: {}, blocked authors: {}", tokens.size(), blocked.size());
        } catch (LedgerException e) {
            tokens = Map.of();
            if (!failing) {
                LOG.error("no token is accepted until this is mended: {}", e.getMessage());
            }
            failing = true;
        }
    }

    @Override
    public void close() {
        polling.cancel(false);
        poller.shutdown();
    }
}
