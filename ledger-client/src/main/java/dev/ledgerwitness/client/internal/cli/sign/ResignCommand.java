package dev.ledgerwitness.client.internal.cli.sign;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.cli.log.TrustedRootOption;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.client.internal.sign.SignedPack;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ledger resign}. */
@Command(
        name = "resign",
        description = {
            "Sign an intact pack again with another key, as after a revocation.",
            "It works on Assay packs too. Re-sign only copies that you know to be yours: a thief's pack is intact as well."
        },
        footer = "  ledger resign dist --key ci-2 --anchor")
public final class ResignCommand extends SigningCommand {
    @Parameters(arity = "1..*", paramLabel = "PATH", hideParamSyntax = true, description = "A folder or a file.")
    List<Path> given;

    @Option(
            names = "--fingerprint",
            paramLabel = "HEX",
            order = 4,
            description = "Refuse unless this key or identity made the old signature.")
    Optional<Hash> oldKey = Optional.empty();

    @Mixin
    TrustedRootOption trustedRoot = new TrustedRootOption();

    @Override
    int signAll() {
        List<Path> paths = who.pathsAmong(given);
        if (paths.size() > 1) {
            throw usage("resign takes one pack at a time, and " + paths.size() + " were given");
        }
        Path path = paths.get(0);
        PackLocation location = PackLocation.find(path);
        IntactPack pack = ProgressBar.check(location, context());
        checkOldSigner(path, pack);
        if (attester.isEmpty() && pack.manifest().hardware().isPresent()) {
            console()
                    .warn(
                            "the old signer's hardware evidence is not carried over; give --attest-with for new evidence");
        }
        pack.coverage().warnings().forEach(console()::warn);
        if (identity.isEmpty() && !pack.manifest().signerIdentity().isEmpty()) {
            console().warn("the old signer's signer_identity is not carried over; give --identity to write a new one");
        }
        finish(new SignedPack(location, sign(ManifestBuilder.resigning(pack.manifest()))), "Re-signed", List.of());
        return ExitCode.OK;
    }

    /** Whoever changes a pack can sign it with a key of its own, and so make it intact again. */
    private void checkOldSigner(Path path, IntactPack pack) {
        Hash signer = pack.manifest().anchor().signerKey();
        boolean keyless = pack.manifest().certificate().isPresent();
        if (oldKey.isPresent() && !oldKey.get().equals(signer)) {
            throw new VerificationException(
                    Code.UNTRUSTED_SIGNER, path + " was signed by the key " + signer + ", not " + oldKey.get());
        } else if (keyless && oldKey.isPresent()) {
            // Anyone can make a certificate for that identity, so only a trusted root shows who signed.
            VerifiedManifest.verifyAnyKind(pack.manifestFile(), trustedRoot.in(context()));
        } else if (keyless) {
            console()
                    .warn(path + " is keyless, and its certificate was not checked, so anyone may have signed it;"
                            + " --fingerprint refuses any identity but the one that you expect");
        } else if (oldKey.isEmpty() && KeyStore.of(context()).idOf(signer).isEmpty()) {
            console()
                    .warn(
                            path + " was signed by the key " + signer
                                    + ", which is not in your store; --fingerprint refuses any key but the one that you expect");
        }
    }
}
