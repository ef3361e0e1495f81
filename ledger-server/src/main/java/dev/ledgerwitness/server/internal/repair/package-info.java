/** Checks, copies and rebuilds a log. All three work from the leaves' bytes, and believe no stored hash or index. */
@NullMarked
package dev.ledgerwitness.server.internal.repair;

import org.jspecify.annotations.NullMarked;
