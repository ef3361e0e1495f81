package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.explorer.Standings;
import dev.ledgerwitness.server.internal.log.Ledger;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The log's word on how anchors and keys stand: a convenience, which no verifier trusts. */
final class StandingRoutes {
    /** As many as fit a request line, whatever their size. */
    private static final int MAX_INDEXES = 200;

    private final Ledger ledger;
    private final WorkerPool readers;

    StandingRoutes(Ledger ledger, WorkerPool readers) {
        this.ledger = ledger;
        this.readers = readers;
    }

    List<Route> routes() {
        return List.of(
                Route.getLater("/v1/standings", this::anchors, "indexes"),
                Route.getLater("/v1/keys/{key_sha256}/standing", this::key, "author", "version", "manifest_sha256"));
    }

    private Future<Reply> anchors(Exchange exchange) {
        List<Long> indexes = exchange.query()
                .find("indexes", StandingRoutes::indexes)
                .orElseThrow(() -> new FormatException("the query parameter indexes is missing"));
        return exchange.bulk(readers, () -> {
            Standings standings = new Standings(ledger.view());
            return Reply.json(new JsonObject().put("standings", Json.array(indexes, standings::ofAnchor)));
        });
    }

    private static List<Long> indexes(String list) {
        String[] items = list.split(",", -1);
        if (items.length > MAX_INDEXES) {
            throw new FormatException("give at most " + MAX_INDEXES + ", not " + items.length);
        }
        return Stream.of(items).map(Encodings::natural).toList();
    }

    private Future<Reply> key(Exchange exchange) {
        Hash key = exchange.pathParameter("key_sha256", Hash::parse);
        Query query = exchange.query();
        Optional<AuthorId> author = query.find("author", AuthorId::parse);
        Optional<Version> version = query.find("version", Version::parse);
        Optional<Hash> manifest = query.find("manifest_sha256", Hash::parse);
        return exchange.bulk(
                readers, () -> Reply.json(new Standings(ledger.view()).ofKey(key, author, version, manifest)));
    }
}
