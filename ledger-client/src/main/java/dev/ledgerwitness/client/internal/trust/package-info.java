/** The files in which verifiers list the signers that they expect. */
@NullMarked
package dev.ledgerwitness.client.internal.trust;

import org.jspecify.annotations.NullMarked;
