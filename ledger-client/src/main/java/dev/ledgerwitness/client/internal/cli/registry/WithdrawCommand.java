package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.keys.lifecycle.KeyChange;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ledger withdraw}. */
@Command(
        name = "withdraw",
        description = {
            "Take packs back for good, and leave their key and its other packs as they are.",
            "Verifiers then reject them, and the log refuses any that is not anchored yet."
        },
        footer = {
            "  ledger withdraw dist --author acme --reason superseded --master-key 50001-master",
            "  ledger withdraw dist --author acme --reason superseded --dry-run"
        })
public final class WithdrawCommand extends LogOnlyCommand {
    @Parameters(
            arity = "1..*",
            paramLabel = "PATH|DIGEST",
            description = "A signed folder or file, or the manifest_sha256 of one.")
    List<String> packs = new ArrayList<>();

    @Option(
            names = "--reason",
            required = true,
            paramLabel = "REASON",
            order = 2,
            description = "What verifiers are told: compromised, superseded, retired or unspecified.")
    Reason reason = Reason.UNSPECIFIED;

    @Override
    KeyChange change() {
        Set<Hash> manifests = packs.stream().map(this::digest).collect(Collectors.toSet());
        if (manifests.size() > Statement.Withdrawal.MAX_MANIFESTS) {
            throw usage("one withdrawal holds " + Statement.Withdrawal.MAX_MANIFESTS + " packs, and " + manifests.size()
                    + " were given; withdraw them in several runs");
        }
        return new KeyChange.Withdraw(manifests, reason);
    }

    /** Only the manifest is read, so a pack whose files have changed since can be withdrawn too. */
    private Hash digest(String pack) {
        if (Text.trim(pack).matches("(?i)sha256:.*|[0-9a-f]{64}")
                && Files.notExists(context().path(pack))) {
            return Hash.parse(pack);
        }
        return IntactPack.manifestOf(PackLocation.find(context().path(pack)))
                .anchor()
                .manifest();
    }
}
