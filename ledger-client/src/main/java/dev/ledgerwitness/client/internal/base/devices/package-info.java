/** Keys that stay in a PKCS#11 token or an SSH agent. No message from here holds a PIN. */
@NullMarked
package dev.ledgerwitness.client.internal.base.devices;

import org.jspecify.annotations.NullMarked;
