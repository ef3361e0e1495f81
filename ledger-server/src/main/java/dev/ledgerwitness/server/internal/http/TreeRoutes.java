package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.LogView;
import io.vertx.core.Future;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Supplier;

/** The checkpoint, tiles and proofs. A proof is a point read or two, so it is made on the event loop, in its turn. */
final class TreeRoutes {
    private final Ledger ledger;
    private final WorkerPool readers;

    TreeRoutes(Ledger ledger, WorkerPool readers) {
        this.ledger = ledger;
        this.readers = readers;
    }

    List<Route> routes() {
        return List.of(
                Route.getLater("/v1/proofs/inclusion", exchange -> exchange.inTurn(this::inclusion), "index", "size"),
                Route.get(
                        "/checkpoint",
                        exchange -> Reply.of(200, Reply.TEXT, ledger.view().checkpointBytes())),
                Route.getLater("/tile/{path}", this::tile),
                Route.getLater("/v1/proofs/consistency", exchange -> exchange.inTurn(this::consistency), "from", "to"),
                Route.getLater("/v1/entries/{index}/proof", exchange -> exchange.inTurn(this::proof)));
    }

    private Future<Reply> tile(Exchange exchange) {
        Tile tile;
        try {
            tile = Tile.parse(exchange.path());
        } catch (FormatException e) {
            throw new Problem(Code.NOT_FOUND, e.getMessage());
        }
        LogView view = ledger.view();
        Supplier<Reply> reply =
                () -> Reply.of(200, Reply.BINARY, view.tile(tile)).immutable();
        // Hashes do not compress.
        return tile.level() == Tile.ENTRIES ? exchange.bulk(readers, reply) : exchange.await(readers.submit(reply));
    }

    private Reply inclusion(Exchange exchange) {
        Query query = exchange.query();
        return hashes(ledger.view()
                .inclusion(query.natural("index"), query.natural("size"))
                .hashes());
    }

    private Reply consistency(Exchange exchange) {
        Query query = exchange.query();
        return hashes(ledger.view()
                .consistency(query.natural("from"), query.natural("to"))
                .hashes());
    }

    private Reply proof(Exchange exchange) {
        return Reply.text(ledger.view()
                .proof(exchange.pathParameter("index", Encodings::natural))
                .text());
    }

    private static Reply hashes(List<Hash> hashes) {
        StringJoiner json = new StringJoiner("\",\"", "{\"hashes\":[\"", "\"]}\n").setEmptyValue("{\"hashes\":[]}\n");
        hashes.forEach(hash -> json.add(hash.base64()));
        return Reply.of(200, Reply.JSON, json.toString().getBytes(UTF_8));
    }
}
