package dev.ledgerwitness.proofs.pack;

import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.internal.RecentCache;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Provider;
import java.security.spec.X509EncodedKeySpec;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Asks a JCA provider about a signature. Whatever passes either equation of RFC 8032 passes the cofactored one that
 * Bouncy Castle checks, so a yes is final. A no only means that Bouncy Castle must decide.
 */
final class ProviderCheck {
    private static final String ALGORITHM = "Ed25519";
    private static final byte[] SUBJECT_PUBLIC_KEY_INFO = HexFormat.of().parseHex("302a300506032b6570032100");

    /** Providers copy the message, and some refuse a long one. Past this, hashing is most of the cost anyway. */
    private static final int MAX_MESSAGE_BYTES = 256 << 10;

    private static final RecentCache<Import, java.security.PublicKey> IMPORTED = new RecentCache<>(1 << 13);

    private ProviderCheck() {}

    /** A key on its way into a provider. A provider's own {@code equals} would compare all of its properties. */
    private record Import(Provider provider, PublicKey key) {
        java.security.@Nullable PublicKey run() {
            try {
                return KeyFactory.getInstance(ALGORITHM, provider)
                        .generatePublic(new X509EncodedKeySpec(concatenate(SUBJECT_PUBLIC_KEY_INFO, key.bytes())));
            } catch (GeneralSecurityException e) {
                return null;
            }
        }

        @Override
        @SuppressWarnings("ReferenceEquality")
        public boolean equals(@Nullable Object other) {
            return other instanceof Import that && provider == that.provider && key.equals(that.key);
        }

        @Override
        public int hashCode() {
            return key.hashCode();
        }
    }

    /** The key must already be known to be canonical and of prime order. */
    static boolean accepts(Provider provider, PublicKey key, byte[] message, Signature signature) {
        java.security.PublicKey imported =
                message.length <= MAX_MESSAGE_BYTES ? IMPORTED.get(new Import(provider, key), Import::run) : null;
        if (imported == null) {
            return false;
        }
        try {
            java.security.Signature verifier = java.security.Signature.getInstance(ALGORITHM, provider);
            verifier.initVerify(imported);
            verifier.update(message);
            return verifier.verify(signature.bytes());
        } catch (GeneralSecurityException e) {
            return false;
        }
    }
}
