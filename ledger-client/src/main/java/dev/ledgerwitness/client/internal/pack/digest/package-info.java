/** Hashing files of any size in bounded memory, on every core. */
@NullMarked
package dev.ledgerwitness.client.internal.pack.digest;

import org.jspecify.annotations.NullMarked;
