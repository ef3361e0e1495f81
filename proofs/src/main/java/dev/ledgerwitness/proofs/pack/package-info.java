/**
 * Signed manifests of both kinds: Assay's, and the files packs that {@code ledger sign} makes.
 *
 * <p>The signed bytes are the canonical form of the manifest without {@code signature} and {@code pack_root_sha256},
 * whatever its {@code signature_scope} says.
 */
@NullMarked
package dev.ledgerwitness.proofs.pack;

import org.jspecify.annotations.NullMarked;
