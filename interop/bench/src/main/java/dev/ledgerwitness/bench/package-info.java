/** JMH benchmarks of the hot parts, and the programs that make inputs for {@code interop/bench/run}. */
@NullMarked
package dev.ledgerwitness.bench;

import org.jspecify.annotations.NullMarked;
