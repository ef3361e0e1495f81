/** Decides whether a pack is verified: integrity, anchor, freshness, key and signer, in that order. */
@NullMarked
package dev.ledgerwitness.client.internal.verify.pack;

import org.jspecify.annotations.NullMarked;
