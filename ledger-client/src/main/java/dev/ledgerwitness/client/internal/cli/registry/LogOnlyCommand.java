package dev.ledgerwitness.client.internal.cli.registry;

import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Option;

/** A change that a registry file cannot record. */
abstract class LogOnlyCommand extends MasterKeyCommand {
    /** Accepted only so that the refusal can say why. */
    @Option(names = "--registry", hidden = true)
    Optional<Path> registry = Optional.empty();

    @Override
    final Optional<Path> file() {
        if (registry.isPresent()) {
            throw usage("a registry file records only pins, rotations and revocations; leave out --registry to make"
                    + " this change in the log, or use ledger registry revoke");
        }
        return Optional.empty();
    }
}
