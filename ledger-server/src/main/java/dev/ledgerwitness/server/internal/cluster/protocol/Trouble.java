package dev.ledgerwitness.server.internal.cluster.protocol;

import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;

/** A failure that is retried several times a second. It is logged when it begins and when it ends. */
public final class Trouble {
    private final AtomicBoolean lasting = new AtomicBoolean();
    private final Logger log;
    private final String what;

    public Trouble(Logger log, String what) {
        this.log = log;
        this.what = what;
    }

    public void report(String cause) {
        if (!lasting.getAndSet(true)) {
            log.warn("{}: {}", what, cause);
        }
    }

    public void clear() {
        if (lasting.getAndSet(false)) {
            log.info("No longer so: {}", what);
        }
    }
}
