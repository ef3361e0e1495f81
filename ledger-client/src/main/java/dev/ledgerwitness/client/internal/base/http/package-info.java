/** HTTP requests that always end: within a size limit and a deadline, at the address that was asked for. */
@NullMarked
package dev.ledgerwitness.client.internal.base.http;

import org.jspecify.annotations.NullMarked;
