/** Packs on disk: where their parts are, whether their files are what was signed, and signing them. */
@NullMarked
package dev.ledgerwitness.client.internal.pack;

import org.jspecify.annotations.NullMarked;
