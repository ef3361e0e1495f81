package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.cli.log.LogOptions;
import dev.ledgerwitness.client.internal.keys.lifecycle.AuthorLookup;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Where a command that only reads finds its authors: the replica, or a registry file. */
final class AuthorSource {
    @Option(
            names = "--registry",
            paramLabel = "FILE",
            order = 50,
            description = "Read this trusted JSON file instead of the log.")
    Optional<Path> file = Optional.empty();

    @Mixin
    LogOptions replica = new LogOptions();

    static LedgerException noLog(String alternative) {
        return new LedgerException(
                Code.BAD_USAGE,
                "no log is configured; run ledger init --log URL, give --policy, or set LEDGER_POLICY; " + alternative);
    }

    /** The named authors, or else all. A stale replica could hide a revocation, so it gives no answer. */
    List<Author> authors(CommandContext context, List<String> named) {
        return authors(context, named, context.console()::warn);
    }

    /** {@code burnt} is told why, for each author that its present master key no longer stands for. */
    List<Author> authors(CommandContext context, List<String> named, Consumer<String> burnt) {
        if (file.isPresent()) {
            RegistryFile registry = RegistryFile.read(file.get());
            return named.isEmpty() ? registry.authors() : lookUp(registry, named);
        }
        try (LogClient log = replica.open(context)
                .orElseThrow(() -> noLog("to read a registry file instead, give --registry FILE"))) {
            log.unsavedWarning().ifPresent(context.console()::warn);
            Optional<LedgerException> outage = log.refresh(replica.refresh(), replica.maxStaleness(), 0);
            outage.ifPresent(failure -> context.console().warn(failure.getMessage() + "; using the replica as it is"));
            return log.read(view -> {
                requireFresh(view);
                List<Author> chosen = new ArrayList<>(lookUp(view, named));
                if (named.isEmpty()) {
                    view.forEachAuthor(chosen::add);
                }
                for (Author author : chosen) {
                    view.burnAgainst(author.id(), author.masterKey().fingerprint())
                            .ifPresent(burn -> burnt.accept(burn.explain(author)));
                }
                return chosen;
            });
        }
    }

    private void requireFresh(ReplicaView view) {
        try {
            view.requireFresh(replica.maxStaleness());
        } catch (LedgerException e) {
            throw e.code() == Code.REPLICA_STALE
                    ? new LedgerException(e.code(), e.getMessage() + "; run ledger sync, or raise --max-staleness", e)
                    : e;
        }
    }

    private static List<Author> lookUp(Registry registry, List<String> named) {
        return named.stream()
                .map(name -> AuthorLookup.require(registry, name))
                .distinct()
                .toList();
    }

    AuthorView view(Author author, CommandContext context) {
        return file.map(path -> AuthorView.inFile(author, path))
                .orElseGet(() -> AuthorView.inLog(author, context.clock().instant()));
    }
}
