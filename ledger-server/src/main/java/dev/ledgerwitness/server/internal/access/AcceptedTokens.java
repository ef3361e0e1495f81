package dev.ledgerwitness.server.internal.access;

import dev.ledgerwitness.proofs.LedgerException;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.security.MessageDigest;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The tokens that a running server accepts. It follows the store, so that a change needs no restart. */
public final class AcceptedTokens implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(AcceptedTokens.class);
    private static final long POLL_MILLIS = 100;
    private static final String SCHEME = "Bearer ";

    /** What a request's {@code Authorization} header amounts to. */
    public enum Credential {
        NONE,
        WRONG,
        VALID
    }

    private final TokenStore store;
    private final ScheduledExecutorService poller;
    private final ScheduledFuture<?> polling;
    private volatile List<byte[]> digests;
    private List<?> version;
    private boolean failing;

    /** Fails if the store cannot be read now. Later, an unreadable store admits nobody until it is mended. */
    public AcceptedTokens(TokenStore store) {
        this.store = store;
        version = store.version();
        digests = digestsOf(store);
        poller = Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("tokens", true));
        polling = poller.scheduleWithFixedDelay(this::refresh, POLL_MILLIS, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Gives a running server time to see a change, so that a script's next request meets it. */
    public static void awaitFollowers() {
        try {
            Thread.sleep(3 * POLL_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Takes the same time whichever token matches, and however much of one does. */
    public Credential check(@Nullable String authorization) {
        if (authorization == null) {
            return Credential.NONE;
        }
        if (!authorization.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
            return Credential.WRONG;
        }
        byte[] given = TokenStore.digest(
                        authorization.substring(SCHEME.length()).strip())
                .bytes();
        boolean known = false;
        for (byte[] digest : digests) {
            known |= MessageDigest.isEqual(digest, given);
        }
        return known ? Credential.VALID : Credential.WRONG;
    }

    private static List<byte[]> digestsOf(TokenStore store) {
        return store.list().stream().map(token -> token.digest().bytes()).toList();
    }

    private void refresh() {
        List<?> current = store.version();
        if (current.equals(version) && !failing) {
            return;
        }
        version = current;
        try {
            digests = digestsOf(store);
            failing = false;
            LOG.info("the tokens changed; {} are now accepted", digests.size());
        } catch (LedgerException e) {
            digests = List.of();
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
