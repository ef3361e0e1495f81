package dev.ledgerwitness.proofs.pack;

import dev.ledgerwitness.proofs.crypto.Hash;

/** Checks the Sigstore bundle of a keyless manifest. This module does not, since that takes many libraries. */
@FunctionalInterface
public interface BundleVerifier {
    /**
     * Returns the certificate whose key made the bundle's message signature.
     *
     * @param message the SHA-256 of what must have been signed
     * @throws dev.ledgerwitness.proofs.LedgerException unless the bundle holds
     */
    SigningCertificate verify(byte[] bundle, Hash message);
}
