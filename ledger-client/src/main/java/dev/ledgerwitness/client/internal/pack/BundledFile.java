package dev.ledgerwitness.client.internal.pack;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.base.sigstore.VerifiedBundle;
import dev.ledgerwitness.client.internal.pack.digest.Content;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.client.internal.pack.digest.Hashing;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** A file as cosign or a GitHub attestation signed it. A bundle does not sign the file's name. */
record BundledFile(PackLocation file, Path bundle) implements BundledContent {
    @Override
    public Intact check(SigstoreTrust trust, HashProgress progress) {
        Content content = file.tree().file(file.name());
        VerifiedBundle verified = InputFiles.parse(
                bundle,
                SigstoreTrust.MAX_BUNDLE_BYTES,
                bytes -> trust.verifyFile(bytes, file.name(), () -> {
                    Hashing.onEveryCore(List.of(content), progress);
                    return content.sha256();
                }));
        String summary = verified.predicateType()
                .map(type -> "the file is a subject of the attestation, of the type " + Text.quote(type) + ", in ")
                .orElse("the file matches the signature in ");
        return new Intact(
                verified, summary + InputFiles.show(bundle), Optional.empty(), Optional.empty(), List.of(), List.of());
    }
}
