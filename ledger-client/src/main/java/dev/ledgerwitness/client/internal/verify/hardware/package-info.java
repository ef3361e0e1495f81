/**
 * Hardware evidence for tier T3: TPM 2.0 quotes and AWS Nitro Enclaves attestation documents, and the verifier's policy
 * for them. Nothing here reads a clock or makes a network request.
 */
@NullMarked
package dev.ledgerwitness.client.internal.verify.hardware;

import org.jspecify.annotations.NullMarked;
