/** Key files in the forms that people have, with their passphrases. No message from here holds a secret. */
@NullMarked
package dev.ledgerwitness.client.internal.base.keyfiles;

import org.jspecify.annotations.NullMarked;
