package dev.ledgerwitness.server.internal.http;

import com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.security.Provider;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.slf4j.LoggerFactory;

/**
 * Checks manifests, in half the time where Amazon Corretto's native provider loads. It loads in the background, so
 * that it delays no start, and the verdicts are the same with it and without.
 */
final class ManifestChecker {
    static final CompletableFuture<Optional<Provider>> CORRETTO = CompletableFuture.supplyAsync(ManifestChecker::load);

    private ManifestChecker() {}

    /** What the log needs of a checked manifest, which need not stay in memory while it waits. */
    record Checked(Anchor anchor, Optional<Instant> certifiedAt) {
        static Checked of(VerifiedManifest manifest) {
            return new Checked(manifest.anchor(), manifest.certificate().map(SigningCertificate::notBefore));
        }
    }

    /** Fails with {@code trusted_root_needed} for a keyless manifest, which is for {@link KeylessChecker}. */
    static Checked check(byte[] manifest) {
        return Checked.of(CORRETTO.getNow(Optional.empty())
                .map(provider -> VerifiedManifest.verify(manifest, provider))
                .orElseGet(() -> VerifiedManifest.verify(manifest)));
    }

    /** The provider is not installed, so nothing else in the process uses it. */
    private static Optional<Provider> load() {
        if (!"Linux".equals(System.getProperty("os.name")) || !"amd64".equals(System.getProperty("os.arch"))) {
            return Optional.empty();
        }
        try {
            System.setProperty("com.amazon.corretto.crypto.provider.registerEdKeyFactory", "true");
            AmazonCorrettoCryptoProvider.INSTANCE.assertHealthy();
            return Optional.of(AmazonCorrettoCryptoProvider.INSTANCE);
        } catch (RuntimeException | LinkageError e) {
            LoggerFactory.getLogger(ManifestChecker.class)
                    .info(
                            "Bouncy Castle checks all manifests, as the faster Corretto provider did not load: {}",
                            e.toString());
            return Optional.empty();
        }
    }
}
