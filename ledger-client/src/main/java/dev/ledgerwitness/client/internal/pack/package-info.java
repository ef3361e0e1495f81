/** Packs on disk, for signers and verifiers: where their parts are, and whether their files are what was signed. */
@NullMarked
package dev.ledgerwitness.client.internal.pack;

import org.jspecify.annotations.NullMarked;
