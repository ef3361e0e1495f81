/** Bounded load for sizing a scratch log: throwaway authors, signed manifests, and the timing of their receipts. */
@NullMarked
package dev.ledgerwitness.client.internal.bench;

import org.jspecify.annotations.NullMarked;
