/** The few things that a cluster asks of an object store, and the one class that asks them through the AWS SDK. */
@NullMarked
package dev.ledgerwitness.server.internal.bucket;

import org.jspecify.annotations.NullMarked;
