package dev.ledgerwitness.server.internal.access;

import java.time.Instant;
import java.util.Set;

/** What a request's {@code Authorization} header amounts to. */
public sealed interface Caller {
    /** No token was sent. */
    record Anonymous() implements Caller {}

    /** The token is not one that the server has. */
    record Unknown() implements Caller {}

    /** The token was good until {@code at}. */
    record Expired(Instant at) implements Caller {}

    /** The token is good. */
    record Holder(String name, Set<Scope> scopes) implements Caller {}

    default boolean has(Scope scope) {
        return this instanceof Holder holder && holder.scopes().contains(scope);
    }
}
