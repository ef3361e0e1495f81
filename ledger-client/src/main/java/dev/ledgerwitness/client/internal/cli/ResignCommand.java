package dev.ledgerwitness.client.internal.cli;

import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import picocli.CommandLine.Command;

@Command(
        name = "resign",
        description = {
            "Sign an intact pack again with another key, as after a revocation.",
            "It works on Assay packs too. Re-sign only copies that you know to be yours: a thief's pack is intact as well."
        },
        footer = "  ledger resign dist --key ci-2 --anchor")
final class ResignCommand extends SigningCommand {
    @Override
    protected int run() {
        IntactPack pack = IntactPack.check(path);
        pack.warning().ifPresent(console()::warn);
        if (identity.isEmpty() && !pack.manifest().signerIdentity().isEmpty()) {
            console().warn("the old signer's signer_identity is not carried over; give --identity to write a new one");
        }
        return finish(pack.location(), ManifestBuilder.resigning(pack.manifest()), "Re-signed");
    }
}
