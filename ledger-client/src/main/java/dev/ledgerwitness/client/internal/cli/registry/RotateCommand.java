package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.keys.lifecycle.KeyChange;
import dev.ledgerwitness.client.internal.thirdparty.assay.AssayLock;
import dev.ledgerwitness.client.internal.thirdparty.assay.AssayLockEditor;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "rotate",
        description = {
            "Give an author a new signing key.",
            "The old one may sign for 90 more days, and what it anchored in time verifies for good."
        },
        footer = {
            "  ledger registry rotate --author acme --new-key ci-2 --master-key 50001-master",
            "  ledger registry rotate --author 50001 --new-key ci-2 --master-key acme-master \\",
            "      --effective-from-version 9 --registry registry.json"
        })
final class RotateCommand extends VersionedCommand {
    @Option(
            names = "--new-key",
            required = true,
            paramLabel = "KEY",
            order = 1,
            description = "The new key: an id, a file, env:NAME, a key in a device, or a claim from ledger key claim.")
    String key = "";

    @Option(
            names = "--from-epoch",
            paramLabel = "N",
            order = 11,
            description = "The epoch to leave. Default: the newest that holds a key.")
    Optional<Integer> fromEpoch = Optional.empty();

    @Option(
            names = "--to-epoch",
            paramLabel = "N",
            order = 12,
            description = "The new epoch. Default: the next number.")
    Optional<Integer> toEpoch = Optional.empty();

    @Option(
            names = "--lock",
            paramLabel = "FILE",
            order = 41,
            description = "Also allow the new key in this assay.lock.")
    Optional<Path> lock = Optional.empty();

    @Mixin
    GraceOptions grace = new GraceOptions();

    @Mixin
    NewKeyOptions newKey = new NewKeyOptions();

    @Mixin
    SequenceOption sequenceOption = sequence;

    @Override
    KeyChange change() {
        if (lock.isPresent() && statementOut.isPresent()) {
            throw usage("--lock does not go with --statement-out, which changes nothing yet");
        }
        lock.ifPresent(AssayLock::read); // A bad file must stop the rotation, not follow it.
        notInFile("--grace", grace.grace.isPresent());
        notInFile("--keep-active", grace.keepActive);
        if (origin.isPresent()
                && fromEpoch.isEmpty()
                && toEpoch.filter(to -> to > 1).isPresent()) {
            console()
                    .warn("with no replica at hand, this leaves epoch " + (toEpoch.get() - 1)
                            + "; if that is a delegation, give the old key's epoch with --from-epoch");
        }
        Optional<Version> version = version();
        Optional<Duration> time = grace.value().filter(value -> registry.isEmpty());
        return new KeyChange.Rotate(newKey.resolve(key, this), fromEpoch, toEpoch, version, time);
    }

    @Override
    void afterwards(Author changed) {
        try {
            lock.ifPresent(file -> console().note(AssayLockEditor.extend(file, changed)));
        } catch (LedgerException e) {
            throw new LedgerException(
                    e.code(),
                    "the rotation is made, but " + e.getMessage() + "; add "
                            + changed.newestEpoch().fingerprint() + " to the lock file by hand",
                    e);
        }
    }
}
