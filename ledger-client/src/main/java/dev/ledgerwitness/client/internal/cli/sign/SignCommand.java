package dev.ledgerwitness.client.internal.cli.sign;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.client.internal.sign.Inventory;
import dev.ledgerwitness.client.internal.sign.SignedPack;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ledger sign}. */
@Command(
        name = "sign",
        description = {
            "Sign folders or files, each as a pack of its own.",
            "The manifest is pack_manifest.json in the folder, or FILE.manifest.json beside the file."
        },
        footer = {
            "  ledger sign dist --key ci --author acme --version 9 --anchor",
            "  ledger sign dist --keyless --author acme --anchor"
        })
public final class SignCommand extends SigningCommand {
    @Parameters(arity = "1..*", paramLabel = "PATH", description = "A folder or a file.")
    List<Path> given;

    @Option(
            names = "--id",
            paramLabel = "PACK_ID",
            order = 4,
            description = "The pack's public label (default: a random one).")
    @Nullable
    String packId;

    @Option(
            names = "--exclude",
            paramLabel = "GLOB",
            order = 9,
            description = "Leave out of a folder what matches, such as '*.log' or /build. Repeat it for more.")
    List<String> excluded = new ArrayList<>();

    @Option(
            names = "--include-vcs",
            order = 10,
            description = "Sign .git and its like too, which are otherwise left out.")
    boolean withVersionControl;

    private record Planned(PackLocation location, Inventory inventory, String id) {}

    /** If any path can be seen to fail, none is hashed or signed. */
    @Override
    int signAll() {
        if (version != null && author == null) {
            throw usage("--version needs --author, since each author counts its own versions");
        }
        List<Path> paths = who.pathsAmong(given);
        List<PackLocation> locations = Sidecars.passOver(paths, PackLocation.sidecarsAmong(paths), console()).stream()
                .map(PackLocation::of)
                .toList();
        requireApart(locations);
        if (!excluded.isEmpty() && locations.stream().noneMatch(PackLocation::isFolder)) {
            throw usage("--exclude leaves files out of a folder, and no folder was given");
        }
        for (Planned pack : locations.stream().map(this::plan).toList()) {
            ManifestBuilder manifest;
            try (ProgressBar bar = new ProgressBar(context())) {
                manifest = pack.inventory().hash(pack.id(), context().clock().instant(), bar);
            }
            finish(
                    new SignedPack(pack.location(), sign(manifest)),
                    "Signed",
                    pack.inventory().leftOut());
        }
        return ExitCode.OK;
    }

    /** The inner pack's new manifest would spoil the outer pack. */
    private static void requireApart(List<PackLocation> packs) {
        for (int outer = 0; outer < packs.size(); outer++) {
            for (int inner = 0; inner < packs.size() && packs.get(outer).isFolder(); inner++) {
                if (inner != outer && packs.get(outer).holds(packs.get(inner).content())) {
                    throw usage(packs.get(inner).content() + " lies in "
                            + packs.get(outer).content() + "; sign the inner one first, in a command of its own");
                }
            }
        }
    }

    private Planned plan(PackLocation location) {
        SignedPack.requireSignable(location);
        Inventory inventory = Inventory.of(location, excluded, withVersionControl);
        String id = packId == null ? SignedPack.newPackId() : packId;
        try {
            rehearse(inventory.rehearsal(id, context().clock().instant()));
        } catch (FormatException e) {
            throw e.code() != Code.TOO_LARGE
                    ? e
                    : new LedgerException(
                            e.code(),
                            location.content() + " has too many files for one pack, " + inventory.size() + ": "
                                    + e.getMessage()
                                    + "; sign an archive of it, sign its folders one by one, or use --exclude");
        }
        location.enclosingPack()
                .ifPresent(outer -> console()
                        .warn(location.content() + " lies in the pack " + outer
                                + ", which a new manifest changes; sign that folder again afterwards"));
        inventory.warnings().forEach(warning -> console().warn(location.content() + ": " + warning));
        return new Planned(location, inventory, id);
    }
}
