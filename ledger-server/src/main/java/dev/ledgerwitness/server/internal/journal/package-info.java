/**
 * What a cluster keeps in its bucket, and how it is read and written. Nothing here knows of keys or databases.
 *
 * <p>A record, the heartbeat and the tokens are each a line with an HMAC in hex, and then a body. The HMAC is
 * HMAC-SHA-256, under the cluster's secret, of the object's purpose, a newline, the SHA-256 of the genesis's body, and
 * the SHA-256 of this body. A record's body is a line of JSON, which in a round is followed by the leaves as an entry
 * bundle has them. A record's digest is that of its body.
 */
@NullMarked
package dev.ledgerwitness.server.internal.journal;

import org.jspecify.annotations.NullMarked;
