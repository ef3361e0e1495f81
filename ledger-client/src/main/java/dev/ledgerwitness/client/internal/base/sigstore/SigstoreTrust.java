package dev.ledgerwitness.client.internal.base.sigstore;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.pack.BundleVerifier;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The trusted root that a verifier has, if any. Its file is read when the first bundle is met. Thread-safe. */
public final class SigstoreTrust implements BundleVerifier {
    /** An attestation may hold a whole bill of materials. */
    public static final int MAX_BUNDLE_BYTES = 16 << 20;

    public static final String HOW_TO_GET_A_ROOT =
            "for the public Sigstore, run cosign initialize, which saves trusted_root.json under ~/.sigstore/root";

    private final Optional<Path> file;
    private @Nullable TrustedRoot root;

    public SigstoreTrust(Optional<Path> trustedRoot) {
        this.file = trustedRoot;
    }

    /** Reads the file at once, so that a mistake in it shows now. */
    public static SigstoreTrust read(Path trustedRoot) {
        SigstoreTrust trust = new SigstoreTrust(Optional.of(trustedRoot));
        trust.root();
        return trust;
    }

    /** The file's bytes, if they are a trusted root. */
    public static byte[] checkedCopyOf(Path trustedRoot) {
        return InputFiles.parse(trustedRoot, TrustedRoot.MAX_BYTES, bytes -> {
            TrustedRoot.parse(bytes);
            return bytes;
        });
    }

    /**
     * Checks only that the certificate's key signed, so anyone may have made the certificate. That shows as much as an
     * Ed25519 manifest's own key does, and is for a signer's commands, which leave the verdict to the log.
     */
    public static BundleVerifier dangerouslyBelieveAnyCertificate() {
        return (bundle, message) -> {
            SigstoreBundle parsed = SigstoreBundle.parse(bundle);
            parsed.requireSigns(message);
            return parsed.certificate();
        };
    }

    @Override
    public SigningCertificate verify(byte[] bundle, Hash message) {
        SigstoreBundle parsed = SigstoreBundle.parse(bundle);
        parsed.requireSigns(message);
        return root().verify(parsed, message).certificate();
    }

    /** Verifies a bundle that signs a file, or an in-toto attestation that has it among its subjects. */
    public VerifiedBundle verifyFile(byte[] bundle, String name, Supplier<Hash> content) {
        SigstoreBundle parsed = SigstoreBundle.parse(bundle);
        TrustedRoot trusted = root();
        Hash digest = content.get();
        if (!parsed.claimsToCover(digest)) {
            throw new VerificationException(
                    Code.PACK_TAMPERED,
                    Text.quote(name) + " is not what the Sigstore bundle signs: its SHA-256 is " + digest);
        }
        return trusted.verify(parsed, digest);
    }

    /** Tests digests against what a bundle says that it signs. That is unverified, so it can only explain a failure. */
    public static Predicate<Hash> claimedBy(byte[] bundle) {
        return SigstoreBundle.parse(bundle)::claimsToCover;
    }

    private synchronized TrustedRoot root() {
        if (root == null) {
            Path path = file.orElseThrow(() -> new LedgerException(
                    Code.TRUSTED_ROOT_NEEDED,
                    "this is signed through Sigstore, and there is no trusted root to check it against; "
                            + HOW_TO_GET_A_ROOT
                            + ". Give that file to ledger init or ledger verify as --trusted-root"));
            try {
                root = InputFiles.parse(path, TrustedRoot.MAX_BYTES, TrustedRoot::parse);
            } catch (FormatException e) {
                // A malformed bundle rejects its pack, and this must not be taken for one.
                throw new LedgerException(e.code(), e.getMessage(), e);
            }
        }
        return root;
    }
}
