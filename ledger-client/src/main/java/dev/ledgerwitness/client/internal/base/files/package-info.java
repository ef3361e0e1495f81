/** Files that users hand us, and files that must survive a crash. */
@NullMarked
package dev.ledgerwitness.client.internal.base.files;

import org.jspecify.annotations.NullMarked;
