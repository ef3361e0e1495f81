package dev.ledgerwitness.proofs.crypto;

/**
 * An Ed25519 key whose secret is kept elsewhere, such as in an HSM or a key management service. {@link
 * SigningKey#backedBy} makes it usable wherever a key signs. It must be thread-safe if that key is shared.
 */
public interface ExternalSigner {
    PublicKey publicKey();

    /** Signs the whole message with pure Ed25519 (RFC 8032): no prehash and no context. What it throws reaches the caller. */
    Signature sign(byte[] message);
}
