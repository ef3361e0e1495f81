/** Files that users hand us, and files that must survive a crash. */
@NullMarked
package dev.ledgerwitness.client.internal.io;

import org.jspecify.annotations.NullMarked;
