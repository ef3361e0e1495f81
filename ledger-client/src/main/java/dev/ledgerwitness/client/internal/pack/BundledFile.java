package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.base.sigstore.VerifiedBundle;
import dev.ledgerwitness.client.internal.pack.digest.Content;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.client.internal.pack.digest.Hashing;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** A file as cosign or a GitHub attestation signed it. A bundle does not sign the file's name. */
record BundledFile(PackLocation file, Path bundle) implements BundledContent {
    @Override
    public Intact check(SigstoreTrust trust, HashProgress progress) {
        Content content = file.tree().file(file.name());
        VerifiedBundle verified = InputFiles.parse(
                bundle,
                SigstoreTrust.MAX_BUNDLE_BYTES,
                bytes -> verify(trust, bytes, file.name(), content, () -> {
                    Hashing.onEveryCore(List.of(content), progress);
                    return content.sha256();
                }));
        String summary = verified.predicateType()
                .map(type -> "the file is a subject of the attestation, of the type " + Text.quote(type) + ", in ")
                .orElse("the file matches the signature in ");
        return new Intact(
                verified, summary + InputFiles.show(bundle), Optional.empty(), Optional.empty(), List.of(), List.of());
    }

    /** As {@link SigstoreTrust#verifyFile}, but says so if only the file's line ends have changed. */
    static VerifiedBundle verify(
            SigstoreTrust trust, byte[] bundle, String name, Content content, Supplier<Hash> digest) {
        try {
            return trust.verifyFile(bundle, name, digest);
        } catch (VerificationException e) {
            throw e.code() == Code.PACK_TAMPERED
                    ? Differences.inLineEnds(name, content, SigstoreTrust.claimedBy(bundle))
                            .orElse(e)
                    : e;
        }
    }
}
