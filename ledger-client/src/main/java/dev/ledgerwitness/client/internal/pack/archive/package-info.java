/** Reading zip and tar files without unpacking them.
 *
 * <p>Programs that unpack archives disagree about odd ones, and a verdict is worth nothing if the user's program sees other
 * files than we did. So these readers accept only what has one meaning. */
@NullMarked
package dev.ledgerwitness.client.internal.pack.archive;

import org.jspecify.annotations.NullMarked;
