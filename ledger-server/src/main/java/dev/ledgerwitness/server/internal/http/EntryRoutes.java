package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Names;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.LogView;
import dev.ledgerwitness.server.internal.log.Page;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Entries, alone and in pages. */
final class EntryRoutes {
    private static final String MANIFEST = "manifest_sha256";
    private static final String PACK_ROOT = "pack_root_sha256";
    private static final String SIGNER = "signer_pubkey_sha256";
    private static final String AUTHOR = "author";
    private static final String PACK_ID = "pack_id";
    private static final List<String> FILTERS = List.of(MANIFEST, PACK_ROOT, SIGNER, AUTHOR, PACK_ID);

    private final Ledger ledger;
    private final WorkerPool readers;

    EntryRoutes(Ledger ledger, WorkerPool readers) {
        this.ledger = ledger;
        this.readers = readers;
    }

    List<Route> routes() {
        return List.of(
                Route.get("/v1/entries/{index}", this::entry),
                Route.getLater("/v1/entries", paged(EntryRoutes::entries), "start", "limit"),
                Route.getLater("/v1/key-entries", paged(EntryRoutes::keyEntries), "start", "end", "limit"),
                Route.getLater(
                        "/v1/anchors",
                        paged(EntryRoutes::anchors),
                        MANIFEST,
                        PACK_ROOT,
                        SIGNER,
                        AUTHOR,
                        PACK_ID,
                        "start",
                        "limit"));
    }

    private Reply entry(Exchange exchange) {
        long index = exchange.pathParameter("index", Encodings::natural);
        byte[] leaf = ledger.view().leaf(index);
        return Reply.of(200, Reply.JSON, (item(index, TreeHash.leaf(leaf), leaf) + "\n").getBytes(UTF_8));
    }

    private Function<Exchange, Future<Reply>> paged(BiFunction<LogView, Query, Page<Leaf, Long>> read) {
        return exchange -> {
            Query query = exchange.query();
            return exchange.bulk(readers, () -> page(read.apply(ledger.view(), query)));
        };
    }

    private static Page<Leaf, Long> entries(LogView view, Query query) {
        return view.entries(start(query), query.limit());
    }

    private static Page<Leaf, Long> keyEntries(LogView view, Query query) {
        return view.keyEntries(start(query), query.findNatural("end").orElse(Long.MAX_VALUE), query.limit());
    }

    private static Page<Leaf, Long> anchors(LogView view, Query query) {
        if (FILTERS.stream().filter(query::has).count() != 1) {
            throw new FormatException("give exactly one of the query parameters " + String.join(", ", FILTERS));
        }
        long start = start(query);
        int limit = query.limit();
        return query.find(MANIFEST, Hash::parse)
                .map(hash -> view.anchorsByManifest(hash, start, limit))
                .or(() -> query.find(PACK_ROOT, Hash::parse).map(hash -> view.anchorsByPackRoot(hash, start, limit)))
                .or(() -> query.find(SIGNER, Hash::parse).map(hash -> view.anchorsBySigner(hash, start, limit)))
                .or(() -> query.find(PACK_ID, Names::label).map(id -> view.anchorsByPackId(id, start, limit)))
                .or(() -> query.find(AUTHOR, AuthorRoutes::idOrName)
                        .flatMap(view.registry()::find)
                        .map(author -> view.anchorsByAuthor(author.id(), start, limit)))
                .orElseGet(() -> new Page<>(List.of(), Optional.empty()));
    }

    private static long start(Query query) {
        return query.findNatural("start").orElse(0L);
    }

    private static Reply page(Page<Leaf, Long> page) {
        String next = page.next().map(start -> ",\"next\":" + start).orElse("");
        String json = page.items().stream()
                .map(leaf -> item(leaf.index(), leaf.hash(), leaf.bytes()))
                .collect(Collectors.joining(",", "{\"entries\":[", "]" + next + "}\n"));
        return Reply.of(200, Reply.JSON, json.getBytes(UTF_8));
    }

    /** A leaf is JSON already, so its bytes go in as they are. */
    private static String item(long index, Hash hash, byte[] leaf) {
        return "{\"index\":" + index + ",\"leaf_hash\":\"" + hash.hex() + "\",\"leaf\":\"" + Encodings.base64(leaf)
                + "\",\"entry\":" + new String(leaf, UTF_8) + "}";
    }
}
