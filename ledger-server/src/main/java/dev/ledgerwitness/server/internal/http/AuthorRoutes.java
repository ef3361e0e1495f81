package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.Names;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.LogView;
import dev.ledgerwitness.server.internal.log.Page;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;

/** Authors as the log sees them: a convenience, which no verifier trusts. */
final class AuthorRoutes {
    private static final String KEY = "key_sha256";

    private final Ledger ledger;
    private final WorkerPool readers;

    AuthorRoutes(Ledger ledger, WorkerPool readers) {
        this.ledger = ledger;
        this.readers = readers;
    }

    List<Route> routes() {
        return List.of(
                Route.getLater("/v1/authors", this::authors, KEY, "start", "limit"),
                Route.getLater("/v1/authors/{author}", this::author));
    }

    /** Returns its argument, or says why it can be neither an id nor a name. */
    static String idOrName(String text) {
        return text.matches("[0-9]+") ? AuthorId.parse(text).toString() : Names.author(text);
    }

    private Future<Reply> author(Exchange exchange) {
        String wanted = exchange.pathParameter("author", AuthorRoutes::idOrName);
        return exchange.bulk(
                readers,
                () -> ledger.view()
                        .registry()
                        .find(wanted)
                        .map(author -> Reply.json(AuthorJson.of(author)))
                        .orElseThrow(() -> new Problem(Code.NOT_FOUND, "the log has no author " + Text.quote(wanted))));
    }

    private Future<Reply> authors(Exchange exchange) {
        Query query = exchange.query();
        Optional<Hash> key = query.find(KEY, Hash::parse);
        AuthorId start = query.find("start", AuthorId::parse).orElse(new AuthorId(0));
        int limit = query.limit();
        return exchange.bulk(readers, () -> {
            LogView view = ledger.view();
            Page<Author, AuthorId> page =
                    key.isPresent() ? ownerOf(view, key.get(), start) : view.authors(start, limit);
            return Reply.json(new JsonObject()
                    .put("authors", Json.array(page.items(), AuthorJson::of))
                    .putText("next", page.next(), AuthorId::toString));
        });
    }

    private static Page<Author, AuthorId> ownerOf(LogView view, Hash key, AuthorId start) {
        Optional<Author> owner =
                view.registry().ownerOf(key).filter(author -> author.id().compareTo(start) >= 0);
        return new Page<>(owner.stream().toList(), Optional.empty());
    }
}
