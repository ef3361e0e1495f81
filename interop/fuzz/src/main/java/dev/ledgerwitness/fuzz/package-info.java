/** Jazzer targets, one for each family of parsers. {@code Fuzz} lists them. */
@NullMarked
package dev.ledgerwitness.fuzz;

import org.jspecify.annotations.NullMarked;
