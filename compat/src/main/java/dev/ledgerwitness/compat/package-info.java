/** Tools that compare this checkout with a release. They name no class of either. */
@NullMarked
package dev.ledgerwitness.compat;

import org.jspecify.annotations.NullMarked;
