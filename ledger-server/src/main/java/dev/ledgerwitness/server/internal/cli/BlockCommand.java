package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.CommandGroup;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.access.AccessList;
import dev.ledgerwitness.server.internal.access.Block;
import dev.ledgerwitness.server.internal.access.TokenStore;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.store.Store;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ledger-server block}. */
@Command(
        name = "block",
        description =
                "Block an author's new anchors and keys, and lift that. A running server follows within two seconds.",
        subcommands = {BlockCommand.Add.class, BlockCommand.Show.class, BlockCommand.Lift.class},
        footer = "  ledger-server block add acme --reason 'floods the log'")
final class BlockCommand extends CommandGroup {
    private static final int MAX_REASON = 200;

    @Command(
            name = "add",
            description = {
                "Refuse an author's new anchors, rotations, delegations, reactivations and recovery keys.",
                "It can still revoke, deprecate, withdraw, close and replace its master key.",
                "What it has logged still verifies."
            },
            footer = "  ledger-server block add acme --reason 'floods the log'")
    static final class Add extends AccessCommand {
        @Parameters(paramLabel = "AUTHOR", description = "The author's id or name.")
        String author;

        @Option(
                names = "--reason",
                paramLabel = "TEXT",
                description = "A note for the list. The author does not see it.")
        Optional<String> reason = Optional.empty();

        @Override
        void run(TokenStore store) {
            if (reason.orElse("").length() > MAX_REASON) {
                throw usage("--reason is over " + MAX_REASON + " characters long; shorten it");
            }
            Block block = store.block(blockOf(new DataDirectory(data())));
            AccessList.awaitFollowers(store);
            if (json) {
                console().json(new JsonObject().put("blocked", block.json()));
            } else {
                console().line("Blocked " + block.label() + ". It can still revoke, deprecate and close.");
            }
        }

        /** The log is asked even about an id, so that a mistyped one does not pass for a block. */
        private Block blockOf(DataDirectory data) {
            try (Store log = Store.snapshot(data.database())) {
                if (log.needsUpgrade()) {
                    throw new LedgerException(
                            Code.NOT_READY,
                            "the log's database is not yet upgraded to this release; start `ledger-server serve`, and block the author once it listens");
                }
                return log.authors()
                        .find(author)
                        .map(found -> new Block(
                                found.id(), found.name(), context().clock().instant(), reason))
                        .orElseThrow(() -> new LedgerException(
                                Code.NOT_FOUND,
                                "the log has no author " + Text.quote(author)
                                        + "; give the id or name of one that is pinned"));
            }
        }
    }

    @Command(name = "list", description = "List the blocked authors.", footer = "  ledger-server block list")
    static final class Show extends AccessCommand {
        @Override
        void run(TokenStore store) {
            List<Block> blocks = store.blocks();
            if (json) {
                console().json(new JsonObject().put("blocks", Json.array(blocks, Block::json)));
            } else if (blocks.isEmpty()) {
                console().note("No author is blocked.");
            } else {
                blocks.forEach(block -> console()
                        .line(Instants.show(block.since()) + "  " + block.label()
                                + block.reason().map(text -> ": " + text).orElse("")));
            }
        }
    }

    @Command(
            name = "lift",
            description = "Take an author's anchors and keys again.",
            footer = "  ledger-server block lift acme")
    static final class Lift extends AccessCommand {
        @Parameters(paramLabel = "AUTHOR", description = "The author's id or name.")
        String author;

        @Override
        void run(TokenStore store) {
            Block block = store.lift(author);
            AccessList.awaitFollowers(store);
            if (json) {
                console().json(new JsonObject().put("lifted", block.json()));
            } else {
                console().line("Lifted the block on " + block.label() + ".");
            }
        }
    }
}
