package dev.ledgerwitness.client.internal.cli.sign;

import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.client.internal.sign.SignedPack;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code ledger sign}. */
@Command(
        name = "sign",
        description = {
            "Sign a folder or a file.",
            "The manifest is pack_manifest.json in the folder, or FILE.manifest.json beside the file."
        },
        footer = "  ledger sign dist --key ci --author 50001 --version 9 --anchor")
public final class SignCommand extends SigningCommand {
    @Option(
            names = "--id",
            paramLabel = "PACK_ID",
            order = 4,
            description = "The pack's public label (default: a random one).")
    @Nullable
    String packId;

    @Override
    protected int run() {
        if (version != null && author == null) {
            throw usage("--version needs --author, since each author counts its own versions");
        }
        PackLocation location = PackLocation.of(path);
        location.enclosingPack()
                .ifPresent(outer -> console()
                        .warn(path + " lies in the pack " + outer
                                + ", which a new manifest changes; sign that folder again afterwards"));
        String id = packId == null ? SignedPack.newPackId() : packId;
        return finish(
                location, SignedPack.describe(location, id, context().clock().instant()), "Signed");
    }
}
