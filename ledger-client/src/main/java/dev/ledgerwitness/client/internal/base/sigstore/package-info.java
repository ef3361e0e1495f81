/** Checks Sigstore bundles against a trusted root, offline. No other package uses sigstore-java, and none of its classes
 * is loaded until a bundle is met. */
@NullMarked
package dev.ledgerwitness.client.internal.base.sigstore;

import org.jspecify.annotations.NullMarked;
