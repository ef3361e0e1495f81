/**
 * Verifies live tokens: compact JWS, judged at the present by the replica, by files of the Open Agent Trust Registry,
 * or by both.
 */
@NullMarked
package dev.ledgerwitness.client.internal.verify.token;

import org.jspecify.annotations.NullMarked;
