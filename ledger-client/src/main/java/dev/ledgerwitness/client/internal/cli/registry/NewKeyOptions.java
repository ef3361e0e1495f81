package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.keys.lifecycle.NewKey;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.time.Instant;
import java.util.Optional;
import picocli.CommandLine.Option;

/** What the log records of a new key, beside the key itself. */
final class NewKeyOptions {
    @Option(
            names = "--kid",
            paramLabel = "KID",
            order = 30,
            description = "The key's name in the log. Default: its id.")
    Optional<String> kid = Optional.empty();

    @Option(
            names = "--expires",
            paramLabel = "WHEN",
            order = 31,
            description = "When the key stops signing: a date or an ISO 8601 time. Default: never.")
    Optional<Instant> expires = Optional.empty();

    static void requireFuture(Optional<Instant> expires, Instant now) {
        if (expires.isPresent() && !expires.get().isAfter(now)) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "--expires " + expires.get() + " is not in the future, so the key could never sign");
        }
    }

    NewKey resolve(String ref, ChangeCommand command) {
        command.notInFile("--kid", kid.isPresent());
        command.notInFile("--expires", expires.isPresent());
        requireFuture(expires, command.now());
        Optional<Instant> claimed = command.file().isPresent() || expires.isPresent()
                ? Optional.empty()
                : command.keys().claim(ref).flatMap(file -> file.claim().expiresAt());
        if (claimed.isPresent() && !claimed.get().isAfter(command.now())) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the claim has its key expire at " + Instants.show(claimed.get())
                            + ", so the key could never sign; give a later --expires");
        }
        return command.file().isPresent()
                ? NewKey.unproven(command.keys().publicKey(ref).key())
                : NewKey.from(command.keys(), ref, kid, expires);
    }
}
