/** Key files in the forms that people have, and the store that names them. No message from here holds a secret. */
@NullMarked
package dev.ledgerwitness.client.internal.keys;

import org.jspecify.annotations.NullMarked;
