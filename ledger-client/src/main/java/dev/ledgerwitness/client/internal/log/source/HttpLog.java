package dev.ledgerwitness.client.internal.log.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Replies;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.net.URI;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/** Reads a log through its {@code /v1} API. */
public final class HttpLog implements LogSource {
    private static final int SMALL_REPLY = 512 * 1024;
    private static final int PAGE_REPLY = 32 << 20;

    /** A static web server answered, not a log. */
    static final class NoApi extends LedgerException {
        private static final long serialVersionUID = 1;

        NoApi(URI prefix, Http.Reply reply) {
            super(
                    Code.LOG_UNREACHABLE,
                    Urls.show(prefix) + " " + reply.inWords()
                            + " for the log's API; it may be a mirror, which serves only tiles");
        }
    }

    private final URI prefix;
    private final Http http;

    public HttpLog(URI prefix, Http http) {
        this.prefix = prefix;
        this.http = http;
    }

    /** The log's own word for whom to trust. */
    public Policy policy() {
        return get("v1/policy", Policy.MAX_BYTES, Policy::parse);
    }

    @Override
    public SignedCheckpoint checkpoint() {
        return get("checkpoint", SignedCheckpoint.MAX_BYTES, SignedCheckpoint::parse);
    }

    @Override
    public byte[] leaf(long index, long size) {
        return getJson("v1/entries/" + index, SMALL_REPLY, HttpLog::rawLeaf).bytes();
    }

    @Override
    public InclusionProof inclusion(long index, long size) {
        return new InclusionProof(hashes("v1/proofs/inclusion?index=" + index + "&size=" + size));
    }

    @Override
    public ConsistencyProof consistency(long oldSize, long newSize) {
        return new ConsistencyProof(hashes("v1/proofs/consistency?from=" + oldSize + "&to=" + newSize));
    }

    private List<Hash> hashes(String path) {
        return getJson(path, SMALL_REPLY, json -> json.list("hashes", hash -> Hash.fromBase64(hash.asString())));
    }

    @Override
    public void keyEntries(long start, long newest, long size, Consumer<RawLeaf> sink) {
        pages("v1/key-entries?end=" + (newest + 1), start, newest + 1, leaf -> {
            sink.accept(leaf);
            return true;
        });
    }

    @Override
    public void leafHashes(long size, Consumer<Hash> sink) {
        new TileLog(TileReader.at(prefix.toString(), http)).leafHashes(size, sink);
    }

    @Override
    public OptionalLong findAnchor(Hash manifest, long size) {
        List<RawLeaf> found = new ArrayList<>();
        anchors("manifest_sha256", manifest.hex(), 0, Long.MAX_VALUE, leaf -> !found.add(leaf));
        return found.stream().mapToLong(RawLeaf::index).findFirst();
    }

    /**
     * Passes on the anchors in {@code [start, end)} that match, oldest first, until the sink returns false. The log may
     * leave some out; only a monitor would know.
     *
     * @param member {@code manifest_sha256}, {@code pack_root_sha256}, {@code signer_pubkey_sha256}, {@code author} or {@code pack_id}
     */
    public void anchors(String member, String value, long start, long end, Predicate<RawLeaf> sink) {
        pages("v1/anchors?" + member + "=" + URLEncoder.encode(value, UTF_8), start, end, sink);
    }

    /** The log's own word for whether any author has the key. It is good for advice, and never for a verdict. */
    public boolean saysIsPinned(Hash fingerprint) {
        return getJson(
                "v1/authors?key_sha256=" + fingerprint.hex(),
                PAGE_REPLY,
                json -> !json.get("authors", Json::asArray).isEmpty());
    }

    private record Page(List<RawLeaf> leaves, Optional<Long> next) {}

    private void pages(String query, long start, long end, Predicate<RawLeaf> sink) {
        long floor = start;
        for (Optional<Long> next = Optional.of(start); next.isPresent() && next.get() < end; ) {
            Page page = getJson(
                    query + "&limit=1000&start=" + next.get(),
                    PAGE_REPLY,
                    json -> new Page(
                            json.list("entries", entry -> rawLeaf(entry.asObject())),
                            json.findNonNull("next", Json::asNatural)));
            for (RawLeaf leaf : page.leaves()) {
                if (leaf.index() < floor) {
                    throw new LedgerException(Code.LOG_UNREACHABLE, Urls.show(prefix) + " sent entries out of order");
                }
                floor = leaf.index() + 1;
                if (leaf.index() >= end || !sink.test(leaf)) {
                    return;
                }
            }
            // Unless it has come a good way nearer to a known end, an empty page ends the listing: else a log could
            // keep us turning pages.
            long asked = next.get();
            next = page.next()
                    .filter(later -> !page.leaves().isEmpty() || (end < Long.MAX_VALUE && later - asked >= 1000));
        }
    }

    private static RawLeaf rawLeaf(JsonObject json) {
        return new RawLeaf(json.natural("index"), json.string("leaf", Encodings::fromBase64));
    }

    private <T> T getJson(String path, int limit, Function<JsonObject, T> reader) {
        return get(path, limit, body -> reader.apply(Json.parse(body).asObject()));
    }

    private <T> T get(String path, int limit, Function<byte[], T> parser) {
        URI url = Urls.below(prefix, path);
        Http.Reply reply = http.get(url, limit);
        if (path.startsWith("v1/")
                && reply.status() / 100 == 4
                && reply.status() != 401
                && reply.status() != 408
                && reply.status() != 429
                && Replies.problem(reply).isEmpty()) {
            throw new NoApi(prefix, reply);
        }
        byte[] body = Replies.bodyOfRead(url, reply);
        return Replies.parse(Urls.show(url), () -> parser.apply(body));
    }
}
