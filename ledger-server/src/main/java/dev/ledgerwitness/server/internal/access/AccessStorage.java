package dev.ledgerwitness.server.internal.access;

import java.util.function.UnaryOperator;

/** Where the tokens and blocks are kept, as one object that is only ever replaced whole. */
interface AccessStorage {
    /** {@link AccessState#EMPTY} if nothing is stored yet. */
    AccessState load();

    /** Stores and returns what {@code change} makes of the newest state. No other replacement falls in between. */
    AccessState replace(UnaryOperator<AccessState> change);

    /** Whether a state was ever stored. */
    boolean exists();

    /** Cheap to ask, and differs from an earlier value if the state has been replaced since. */
    Object version();
}
