package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.CommandGroup;
import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.access.AccessList;
import dev.ledgerwitness.server.internal.access.Scope;
import dev.ledgerwitness.server.internal.access.TokenStore;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ledger-server token}. */
@Command(
        name = "token",
        description = "Make, list and withdraw bearer tokens. A running server follows within two seconds.",
        subcommands = {TokenCommand.Create.class, TokenCommand.Show.class, TokenCommand.Revoke.class},
        footer = "  ledger-server token create ci > ci.token")
final class TokenCommand extends CommandGroup {
    @Command(
            name = "create",
            description = {
                "Make a token and print it. Its scopes say what it allows:",
                "  pin       pinning new authors",
                "  anchor    anchoring with any key, at any rate",
                "  read      reading a private log",
                "  recovery  naming recovery keys over an hour after the pin"
            },
            footer = "  ledger-server token create ci --scope anchor,read --expires 90d > ci.token")
    static final class Create extends AccessCommand {
        @Parameters(paramLabel = "NAME", description = "Who or what will hold it.")
        String name;

        @Option(
                names = "--scope",
                paramLabel = "SCOPES",
                description = "Its scopes, with commas between them. Default: pin,anchor,read")
        List<String> scopes = new ArrayList<>();

        @Option(
                names = "--expires",
                paramLabel = "TIME|WHEN",
                description = "A lifetime such as 90d, or a date or time such as 2030-01-31. Default: never")
        Optional<String> expires = Optional.empty();

        @Override
        void run(TokenStore store) {
            Instant now = context().clock().instant();
            // An empty value, as from an unset shell variable, is refused here and does not become the default.
            Set<Scope> wanted = scopes.stream()
                    .flatMap(list -> Stream.of(list.split(",", -1)))
                    .map(scope -> Scope.parse(scope.strip()))
                    .collect(Collectors.toSet());
            TokenStore.Issued issued = store.create(name, wanted, expires.map(when -> expiry(when, now)), now);
            AccessList.awaitFollowers(store);
            if (json) {
                console().json(issued.token().json().put("token", issued.secret()));
            } else {
                console().line(issued.secret());
                console()
                        .note(
                                name.equals(TokenStore.OPERATOR)
                                        ? "Wrote the token to " + store.operatorFile() + "."
                                        : "Made the token " + name + " ("
                                                + Scope.show(issued.token().scopes()) + "; "
                                                + lifetime(issued.token(), now)
                                                + "). Only its digest is kept, so it cannot be shown again.");
            }
        }

        private Instant expiry(String when, Instant now) {
            try {
                return when.matches("\\s*[0-9]{4}-.*")
                        ? Instants.parse(when, context().clock())
                        : now.plus(Durations.parse(when));
            } catch (FormatException e) {
                throw e.at("--expires");
            }
        }
    }

    private static String lifetime(TokenStore.Token token, Instant now) {
        return token.expires()
                .map(end -> (token.isExpiredAt(now) ? "expired " : "expires ") + Instants.show(end))
                .orElse("never expires");
    }

    @Command(
            name = "list",
            description = "List the tokens, with when each was made, its scopes and its expiry.",
            footer = "  ledger-server token list")
    static final class Show extends AccessCommand {
        @Override
        void run(TokenStore store) {
            List<TokenStore.Token> tokens = store.list();
            Instant now = context().clock().instant();
            if (json) {
                Json listed = Json.array(tokens, token -> token.json().put("expired", token.isExpiredAt(now)));
                console().json(new JsonObject().put("tokens", listed));
            } else if (tokens.isEmpty()) {
                console().note("There are no tokens; `ledger-server token create NAME` makes one.");
            } else {
                List<String> names = padded(tokens, TokenStore.Token::name);
                List<String> scopes = padded(tokens, token -> Scope.show(token.scopes()));
                for (int i = 0; i < tokens.size(); i++) {
                    TokenStore.Token token = tokens.get(i);
                    console()
                            .line(String.join(
                                    "  ",
                                    Instants.show(token.created()),
                                    names.get(i),
                                    scopes.get(i),
                                    lifetime(token, now)));
                }
            }
        }

        private static List<String> padded(List<TokenStore.Token> tokens, Function<TokenStore.Token, String> column) {
            int width =
                    tokens.stream().map(column).mapToInt(String::length).max().orElse(0);
            return tokens.stream()
                    .map(column)
                    .map(cell -> cell + " ".repeat(width - cell.length()))
                    .toList();
        }
    }

    @Command(
            name = "revoke",
            aliases = "withdraw",
            description = "Withdraw a token for good.",
            footer = "  ledger-server token revoke ci")
    static final class Revoke extends AccessCommand {
        @Parameters(paramLabel = "NAME", description = "The token's name.")
        String name;

        @Override
        void run(TokenStore store) {
            store.revoke(name);
            AccessList.awaitFollowers(store);
            if (json) {
                console().json(new JsonObject().put("revoked", name));
            } else {
                console().line("Withdrew the token " + name + ".");
            }
        }
    }
}
