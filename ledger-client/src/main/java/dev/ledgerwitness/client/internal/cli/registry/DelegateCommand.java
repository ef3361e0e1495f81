package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.keys.lifecycle.KeyChange;
import java.time.Instant;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "delegate",
        description = {
            "Let a Sigstore identity, such as a CI workflow, sign for an author with no key.",
            "It gets an epoch of its own, which you can deprecate and revoke as you would a key's."
        },
        footer = {
            "  ledger registry delegate --author acme --master-key 50001-master --kid release \\",
            "      --github acme/app --workflow release.yml --owner-id 1234"
        })
final class DelegateCommand extends LogOnlyCommand {
    @Option(
            names = "--kid",
            required = true,
            paramLabel = "KID",
            order = 1,
            description = "The identity's name in the log.")
    String kid = "";

    @Option(
            names = "--expires",
            paramLabel = "WHEN",
            order = 31,
            description = "When it stops signing: a date or an ISO 8601 time. Default: never.")
    Optional<Instant> expires = Optional.empty();

    @Option(
            names = "--to-epoch",
            paramLabel = "N",
            order = 32,
            description = "The new epoch. Default: the next number.")
    Optional<Integer> toEpoch = Optional.empty();

    @Mixin
    IdentityOptions identity = new IdentityOptions();

    @Mixin
    SequenceOption sequenceOption = sequence;

    @Override
    KeyChange change() {
        NewKeyOptions.requireFuture(expires, now());
        return new KeyChange.Delegate(identity.resolve(), kid, expires, toEpoch);
    }
}
