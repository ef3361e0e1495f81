package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.Membership;
import java.time.Clock;

/** The two steps of a start in which a single log and a node of a cluster differ. The data directory is locked. */
public interface Deployment {
    /** Sees to it that the directory has a database, and returns whether that is of a new log. */
    boolean provide(DataDirectory data);

    /** Fails unless the database is safe to sign, or has been brought to where it is. */
    Role resume(OpenLog log);

    static Deployment alone(LogSettings settings, Clock clock) {
        return new Deployment() {
            @Override
            public boolean provide(DataDirectory data) {
                Membership.requireNone(
                        data,
                        "running it alone could fork the log. Give the cluster's settings, or take the log out with `ledger-server cluster leave`");
                return Startup.createIfAbsent(data, settings, clock);
            }

            @Override
            public Role resume(OpenLog log) {
                log.requireNewest();
                return Role.ALONE;
            }
        };
    }
}
