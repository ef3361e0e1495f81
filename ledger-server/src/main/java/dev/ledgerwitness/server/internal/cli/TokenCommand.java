package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.CommandGroup;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.access.AcceptedTokens;
import dev.ledgerwitness.server.internal.access.TokenStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code ledger-server token}. */
@Command(
        name = "token",
        description = "Make, list and withdraw bearer tokens. A running server follows within a second.",
        subcommands = {TokenCommand.Create.class, TokenCommand.Show.class, TokenCommand.Revoke.class},
        footer = "  ledger-server token create ci > ci.token")
final class TokenCommand extends CommandGroup {
    /** A command on the tokens of a log that exists: a mistyped directory must not yield a token that works nowhere. */
    abstract static class OnStore extends JsonCommand {
        @Mixin
        SettingsOptions options;

        final TokenStore store() {
            Path data = options.load(context()).data();
            if (!Files.isDirectory(data.resolve("db"))) {
                throw usage("there is no log in " + InputFiles.show(data)
                        + "; name its directory with --data, or start one with `ledger-server serve`");
            }
            return new TokenStore(data);
        }
    }

    @Command(
            name = "create",
            description = "Make a token and print it. It may pin authors and anchor with any key, at any rate.",
            footer = "  ledger-server token create ci > ci.token")
    static final class Create extends OnStore {
        @Parameters(paramLabel = "NAME", description = "Who or what will hold it.")
        String name;

        @Override
        protected int run() {
            TokenStore store = store();
            String secret = store.create(name, context().clock().instant());
            AcceptedTokens.awaitFollowers();
            if (json) {
                console().json(new JsonObject().put("name", name).put("token", secret));
            } else {
                console().line(secret);
                console()
                        .note(
                                name.equals(TokenStore.OPERATOR)
                                        ? "Wrote the token to " + store.operatorFile() + "."
                                        : "Made the token " + name
                                                + ". Only its digest is kept, so it cannot be shown again.");
            }
            return ExitCode.OK;
        }
    }

    @Command(name = "list", description = "List the tokens that are accepted.", footer = "  ledger-server token list")
    static final class Show extends OnStore {
        @Override
        protected int run() {
            List<TokenStore.Token> tokens = store().list();
            if (json) {
                console()
                        .json(new JsonObject()
                                .put(
                                        "tokens",
                                        Json.array(
                                                tokens,
                                                token -> new JsonObject()
                                                        .put("name", token.name())
                                                        .put("created", Timestamps.format(token.created())))));
            } else if (tokens.isEmpty()) {
                console().note("There are no tokens; `ledger-server token create NAME` makes one.");
            } else {
                tokens.forEach(token -> console().line(Instants.show(token.created()) + "  " + token.name()));
            }
            return ExitCode.OK;
        }
    }

    @Command(
            name = "revoke",
            aliases = "withdraw",
            description = "Withdraw a token for good.",
            footer = "  ledger-server token revoke ci")
    static final class Revoke extends OnStore {
        @Parameters(paramLabel = "NAME", description = "The token's name.")
        String name;

        @Override
        protected int run() {
            store().revoke(name);
            AcceptedTokens.awaitFollowers();
            if (json) {
                console().json(new JsonObject().put("revoked", name));
            } else {
                console().line("Withdrew the token " + name + ".");
            }
            return ExitCode.OK;
        }
    }
}
