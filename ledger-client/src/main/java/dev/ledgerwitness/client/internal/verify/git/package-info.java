/** Public keys that are committed to a git repository, which is the evidence for tier T1. */
@NullMarked
package dev.ledgerwitness.client.internal.verify.git;

import org.jspecify.annotations.NullMarked;
