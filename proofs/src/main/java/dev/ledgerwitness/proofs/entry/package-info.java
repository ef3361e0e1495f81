/**
 * What the log holds: leaves, the anchors in them, and the statements by which authors change their keys.
 *
 * <p>Parsing checks form only. Signatures and meaning are the business of {@code registry}.
 */
@NullMarked
package dev.ledgerwitness.proofs.entry;

import org.jspecify.annotations.NullMarked;
