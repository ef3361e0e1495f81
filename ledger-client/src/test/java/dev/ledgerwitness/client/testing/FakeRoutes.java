package dev.ledgerwitness.client.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.log.evidence.LogInvariants;
import dev.ledgerwitness.client.testing.FakeLog.Reply;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.MemoryRegistry;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** What an honest server would answer for a {@link FakeLog}'s leaves. Called under that log's lock. */
final class FakeRoutes {
    private static final Pattern ENTRY = Pattern.compile("/v1/entries/([0-9]+)(/proof)?");

    final Set<Long> hidden = new HashSet<>();
    boolean api = true;
    private final FakeLog log;

    FakeRoutes(FakeLog log) {
        this.log = log;
    }

    Reply answer(String method, URI url, byte[] body) {
        String path = url.getPath();
        try {
            if (path.equals("/checkpoint")) {
                return new Reply(200, log.checkpoint().bytes());
            } else if (path.startsWith("/tile/")) {
                return tile(Tile.parse(path.substring(1)));
            } else if (!api || !path.startsWith("/v1/")) {
                return new Reply(404, "<html>Not Found</html>");
            }
            return method.equals("POST") ? write(path, body) : read(path, query(url));
        } catch (IndexOutOfBoundsException e) {
            return problem(404, Code.NOT_FOUND, "the log has no such entry");
        } catch (LedgerException e) {
            return problem(e instanceof FormatException ? 400 : 409, e.code(), e.getMessage());
        }
    }

    private static Reply problem(int status, Code code, String detail) {
        return new Reply(
                status,
                new JsonObject()
                        .put("code", code.wireName())
                        .put("detail", detail)
                        .compact());
    }

    private static Map<String, String> query(URI url) {
        return Stream.of(Objects.requireNonNullElse(url.getRawQuery(), "").split("&"))
                .map(pair -> pair.split("=", 2))
                .filter(pair -> pair.length == 2)
                .collect(Collectors.toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
    }

    private Reply tile(Tile tile) {
        if (!tile.isWithin(log.size())) {
            return new Reply(404, "no such tile");
        }
        long first = tile.index() * Tile.FULL_WIDTH;
        LongStream places = LongStream.range(first, first + tile.width());
        if (tile.level() == Tile.ENTRIES) {
            return new Reply(200, EntryBundle.encode(places.mapToObj(log::leaf).toList()));
        }
        ByteBuffer hashes = ByteBuffer.allocate(tile.width() * Hash.LENGTH);
        places.forEach(index ->
                hashes.put(log.subtree(tile.level() * Tile.HEIGHT, index).bytes()));
        return new Reply(200, hashes.array());
    }

    private Reply read(String path, Map<String, String> query) {
        Function<String, Long> number = name -> Encodings.natural(query.getOrDefault(name, ""));
        Matcher entry = ENTRY.matcher(path);
        if (entry.matches()) {
            long index = Long.parseLong(entry.group(1));
            return new Reply(
                    200,
                    entry.group(2) == null
                            ? entry(index).compact()
                            : log.proof(index).text());
        }
        return switch (path) {
            case "/v1/policy" -> new Reply(200, log.policy().text());
            case "/v1/proofs/inclusion" ->
                hashes(InclusionProof.prove(log::subtree, number.apply("index"), number.apply("size"))
                        .hashes());
            case "/v1/proofs/consistency" ->
                hashes(ConsistencyProof.prove(log::subtree, number.apply("from"), number.apply("to"))
                        .hashes());
            case "/v1/entries" -> page(query, index -> true);
            case "/v1/key-entries" ->
                page(query, index -> !hidden.contains(index) && anchorAt(index).isEmpty());
            case "/v1/authors" ->
                new Reply(
                        200,
                        new JsonObject()
                                .put(
                                        "authors",
                                        Json.array(
                                                registry().ownerOf(Hash.fromHex(query.get("key_sha256"))).stream()
                                                        .toList(),
                                                owner -> new JsonObject()
                                                        .put(
                                                                "author",
                                                                owner.id().toString())))
                                .compact());
            case "/v1/anchors" -> page(query, anchorsMatching(query));
            default -> problem(404, Code.NOT_FOUND, "no such route");
        };
    }

    private Optional<Anchor> anchorAt(long index) {
        return log.parsed(index)
                .map(Leaf::entry)
                .filter(Anchor.class::isInstance)
                .map(Anchor.class::cast);
    }

    private Predicate<Long> anchorsMatching(Map<String, String> query) {
        Set<Hash> authorsKeys = Optional.ofNullable(query.get("author"))
                .flatMap(author -> registry().find(author))
                .map(Author::fingerprints)
                .orElse(Set.of());
        return index -> anchorAt(index)
                .filter(anchor -> anchor.manifest().hex().equals(query.get("manifest_sha256"))
                        || anchor.packRoot().hex().equals(query.get("pack_root_sha256"))
                        || anchor.signerKey().hex().equals(query.get("signer_pubkey_sha256"))
                        || anchor.packId().equals(query.get("pack_id"))
                        || authorsKeys.contains(anchor.signerKey()))
                .isPresent();
    }

    private static Reply hashes(List<Hash> hashes) {
        return new Reply(
                200,
                new JsonObject()
                        .put("hashes", Json.array(hashes, hash -> Json.of(hash.base64())))
                        .compact());
    }

    private JsonObject entry(long index) {
        byte[] leaf = log.leaf(index);
        return new JsonObject()
                .put("index", index)
                .put("leaf_hash", TreeHash.leaf(leaf).hex())
                .put("leaf", Encodings.base64(leaf));
    }

    private Reply page(Map<String, String> query, Predicate<Long> wanted) {
        long end = Math.min(log.size(), Long.parseLong(query.getOrDefault("end", Long.toString(log.size()))));
        int limit = Integer.parseInt(query.getOrDefault("limit", "1000"));
        List<Long> found = LongStream.range(Long.parseLong(query.getOrDefault("start", "0")), end)
                .boxed()
                .filter(wanted)
                .limit(limit + 1L)
                .toList();
        JsonObject page = new JsonObject()
                .put("entries", Json.array(found.subList(0, Math.min(limit, found.size())), this::entry));
        return new Reply(200, (found.size() > limit ? page.put("next", found.get(limit)) : page).compact());
    }

    private Reply write(String path, byte[] body) {
        Entry entry = path.equals("/v1/anchors")
                ? VerifiedManifest.verifyAnyKind(body, SigstoreTrust.dangerouslyBelieveAnyCertificate())
                        .anchor()
                : SignedStatement.parse(body);
        Optional<Leaf> first =
                leaves().filter(leaf -> leaf.entry().equals(entry)).findFirst();
        if (first.isPresent()) {
            return new Reply(200, log.proof(first.get().index()).text());
        }
        Moment at = new Moment(log.size(), log.now());
        if (entry instanceof KeyEntry statement) {
            KeyRules.apply(registry(), log.origin(), statement, at);
        } else {
            KeyJudge.judge(registry(), (Anchor) entry, at);
        }
        long index = log.append(entry).index();
        return new Reply(
                201, log.proof(index, log.checkpoint(log.size(), log.now())).text());
    }

    private Stream<Leaf> leaves() {
        return LongStream.range(0, log.size()).mapToObj(log::parsed).flatMap(Optional::stream);
    }

    private Registry registry() {
        MemoryRegistry registry = new MemoryRegistry();
        leaves().forEach(leaf ->
                LogInvariants.rules(registry, log.origin(), leaf, fault -> {}).ifPresent(registry::put));
        return registry;
    }
}
