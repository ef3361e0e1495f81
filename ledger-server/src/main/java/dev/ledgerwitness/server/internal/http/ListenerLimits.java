package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.server.internal.access.ConnectionCaps;
import dev.ledgerwitness.server.internal.access.Proxies;
import dev.ledgerwitness.server.internal.config.Settings;
import java.time.Duration;

/** The bounds that all of a listener's event loops share. */
record ListenerLimits(
        MemoryBudget bodies,
        MemoryBudget replies,
        MemoryBudget unchecked,
        MemoryBudget unread,
        ConnectionCaps connections,
        Proxies proxies,
        Duration idle,
        Duration request) {
    /** A body or a reply of up to this size is outside the budgets, so large ones can never crowd out a revocation. */
    static final int SMALL_BYTES = SignedStatement.MAX_BYTES;

    /** Small manifests that wait for their turn to be checked: about half a second's work. */
    private static final int UNCHECKED_BYTES = 16 << 20;

    /** Requests for proofs that wait for their turn, counted at a kibibyte each. */
    private static final int UNREAD_BYTES = 16 << 20;

    static ListenerLimits of(Settings settings) {
        Proxies proxies = new Proxies(settings.get(Settings.TRUSTED_PROXIES));
        return new ListenerLimits(
                new MemoryBudget(settings.get(Settings.BYTES_IN_FLIGHT)),
                new MemoryBudget(settings.get(Settings.BYTES_IN_FLIGHT)),
                new MemoryBudget(UNCHECKED_BYTES),
                new MemoryBudget(UNREAD_BYTES),
                new ConnectionCaps(
                        settings.get(Settings.CONNECTIONS), settings.get(Settings.CONNECTIONS_PER_ADDRESS), proxies),
                proxies,
                settings.get(Settings.IDLE_TIMEOUT),
                settings.get(Settings.REQUEST_TIMEOUT));
    }
}
