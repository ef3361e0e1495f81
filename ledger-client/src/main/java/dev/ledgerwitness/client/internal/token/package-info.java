/**
 * Live tokens: compact JWS, judged at the present by the log's replica, by files of the Open Agent Trust Registry, or
 * by both.
 */
@NullMarked
package dev.ledgerwitness.client.internal.token;

import org.jspecify.annotations.NullMarked;
