package dev.ledgerwitness.client.internal.cli.key;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The one key that a command is about, given bare or as {@code --key}. */
final class KeyArgument {
    @Parameters(arity = "0..1", paramLabel = "KEY", description = KeyCommand.REF)
    @Nullable
    String bare;

    @Option(names = "--key", paramLabel = "KEY", description = "The same, as an option.")
    @Nullable
    String named;

    /** The ref, which may also have come by an option of the command's own. */
    String ref(@Nullable String alternative) {
        List<String> given =
                Stream.of(bare, named, alternative).filter(Objects::nonNull).toList();
        if (given.size() != 1) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "name one KEY: an id in the store, a key file, env:NAME, pkcs11:URI or ssh-agent:FINGERPRINT");
        }
        return given.get(0);
    }
}
