package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.keys.lifecycle.KeyChange;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "succeed",
        description = {
            "Replace an author's master key, by leave of its recovery keys.",
            "Give enough of them with --with, or write the succession to a file for their custodians to approve."
        },
        footer = {
            "  ledger registry succeed --author acme --new-master master-2 --reason compromised \\",
            "      --after 2026-02-15 --statement-out succession.json"
        })
final class SucceedCommand extends ExistingAuthorCommand {
    @Option(
            names = "--new-master",
            required = true,
            paramLabel = "KEY",
            order = 1,
            description =
                    "The new master key: an id, a file, env:NAME or a key in a device. A dry run needs only its public half.")
    String newMaster = "";

    @Option(
            names = "--reason",
            required = true,
            paramLabel = "REASON",
            order = 2,
            description = "Why the master key is replaced: compromised, superseded, retired or unspecified.")
    Reason reason = Reason.UNSPECIFIED;

    @Option(
            names = "--after",
            paramLabel = "WHEN",
            order = 3,
            description =
                    "Disown the signing keys added from then on, with all their packs: a date, an ISO 8601 time, or now.")
    Optional<String> after = Optional.empty();

    @Option(names = "--with", paramLabel = "KEY", order = 4, description = "Sign with this recovery key. Repeatable.")
    List<String> approvers = new ArrayList<>();

    @Mixin
    RecoveryKeyOptions recovery = new RecoveryKeyOptions();

    @Option(
            names = "--no-recovery",
            order = 34,
            description = "Give up the recovery keys. Default: keep them, unless others are given.")
    boolean noRecovery;

    @Option(
            names = "--generation",
            paramLabel = "N",
            order = 54,
            description = "With --origin: the author's next generation, which ledger registry show gives.")
    Optional<Integer> generation = Optional.empty();

    @Override
    Optional<Path> file() {
        return Optional.empty();
    }

    @Override
    KeyChange change() {
        Optional<RecoveryKeys> next = recovery.resolve(keys());
        if (noRecovery && next.isPresent()) {
            throw usage("give either --recovery-key or --no-recovery, not both");
        } else if (generation.isPresent() && origin.isEmpty()) {
            throw usage("--generation goes only with --origin");
        } else if (generation.filter(number -> number < 1).isPresent()) {
            throw usage("--generation counts from 1");
        } else if (approvers.isEmpty() && statementOut.isEmpty() && !dryRun) {
            throw usage("a succession needs the recovery keys: give enough of them with --with, or write it with"
                    + " --statement-out FILE for their custodians to approve");
        }
        return new KeyChange.Succeed(
                generation,
                reason,
                after.map(text -> ReasonOptions.parseCutoff(text, context().clock())),
                noRecovery ? Optional.of(RecoveryKeys.NONE) : next);
    }

    @Override
    SigningKey masterKey(Consumer<PublicKey> rehearsal) {
        return keys().signingKey(newMaster).key();
    }

    @Override
    Optional<PublicKey> masterPublicKey() {
        return Optional.of(keys().publicKey(newMaster).key());
    }

    @Override
    SignedStatement approved(SignedStatement signed) {
        SignedStatement result = signed;
        for (String ref : approvers) {
            result = result.with(ApproveCommand.approval(signed, ref, keys()));
        }
        return result;
    }
}
