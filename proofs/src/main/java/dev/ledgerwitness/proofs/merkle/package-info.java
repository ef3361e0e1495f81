/**
 * The Merkle tree of RFC 6962, its two proofs, and its layout as C2SP {@code tlog-tiles}.
 *
 * <p>Everything is built from the hashes of perfect subtrees. The subtree at {@code (level, index)} covers the leaves
 * from {@code index << level}, and never changes once it is complete.
 */
@NullMarked
package dev.ledgerwitness.proofs.merkle;

import org.jspecify.annotations.NullMarked;
