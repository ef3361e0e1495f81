package dev.ledgerwitness.server.internal.journal;

import java.net.URI;
import java.util.List;

/** What a record of the journal says has happened. */
public sealed interface Event {
    /** The genesis or a claim. The records up to the next claim are its term. */
    sealed interface Opening extends Event {
        Roster keys();
    }

    /** The log has entered the bucket. {@code id} tells this cluster from any other of the same log. */
    record Genesis(String origin, String id, Roster keys) implements Opening {}

    /** One process writes from here on. No other claim has the same {@code value}, so it knows its own. */
    record Claim(URI url, String value, Roster keys) implements Opening {}

    /** New leaves. With none, it is a renewal. */
    record Round(List<byte[]> leaves) implements Event {}

    /** The log has left the bucket, for the data directory that holds {@code value}. */
    record Seal(String value) implements Event {}
}
