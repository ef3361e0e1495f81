package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import java.util.Optional;

/** A Sigstore signer as a verifier names one. Both parts must be equal, as with cosign's flags of the same names. */
public record ExpectedIdentity(String subject, String issuer) {
    /** Says what holds, or fails with {@code untrusted_signer}. */
    String match(Optional<SigningCertificate> signer) {
        SigningCertificate certificate = signer.orElseThrow(() -> new VerificationException(
                Code.UNTRUSTED_SIGNER, "a Sigstore identity was named, and this pack is signed with a key"));
        requireSame("issuer", certificate.issuer(), issuer);
        requireSame("identity", certificate.subject(), subject);
        return "has a certificate for the identity and issuer given";
    }

    private static void requireSame(String what, String found, String named) {
        if (!found.equals(named)) {
            throw new VerificationException(
                    Code.UNTRUSTED_SIGNER,
                    "the certificate's " + what + " is " + Text.quoteWhole(found) + ", not " + Text.quoteWhole(named));
        }
    }

    /** The options that would name this signer. */
    static String asOptions(SigningCertificate certificate) {
        return "--certificate-identity " + Console.shellWord(Text.printable(certificate.subject()))
                + " --certificate-oidc-issuer " + Console.shellWord(Text.printable(certificate.issuer()));
    }
}
