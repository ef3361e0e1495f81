package dev.ledgerwitness.client;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import java.util.List;
import java.util.Optional;

/** What a verification found. Only this library implements it, and later releases may add methods. */
public interface Verification {
    Verdict verdict();

    default boolean isVerified() {
        return verdict() == Verdict.VERIFIED;
    }

    /** Why it is not verified. */
    Optional<Code> code();

    /** The verdict's reason, for people. */
    String message();

    /** Present if it is verified and a signer was named. */
    Optional<Tier> tier();

    /** The fingerprint of the key or the delegated identity that made the signature, once that has been checked. */
    Optional<Hash> signerKey();

    /** Who signed, if that was through Sigstore, once the certificate has been checked. */
    default Optional<SigningCertificate> certificate() {
        return Optional.empty();
    }

    /** The signer's author, in the log or the registry file. */
    Optional<AuthorId> author();

    /** The pack's entry in the log, once its proof has been checked. */
    Optional<Leaf> anchor();

    /** A verified token's payload, as JSON. */
    Optional<String> claims();

    List<String> warnings();

    /** Everything, as {@code --json} prints it. */
    String toJson();
}
