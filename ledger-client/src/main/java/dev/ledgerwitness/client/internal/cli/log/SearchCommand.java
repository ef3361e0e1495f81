package dev.ledgerwitness.client.internal.cli.log;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.search.AnchorSearch;
import dev.ledgerwitness.client.internal.log.search.AnchorSearch.Field;
import dev.ledgerwitness.client.internal.log.search.AnchorSearch.Hit;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ledger search}. */
@Command(
        name = "search",
        description = {
            "List anchors, oldest first, with how each one's key stands today.",
            "Each is proven to be in the log. That none is left out is the log's word, which ledger monitor checks."
        },
        footer = "  ledger search acme")
public final class SearchCommand extends JsonCommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "QUERY",
            description = "An author's id or name, a pack's id, or any of the three digests below.")
    @Nullable
    String query;

    @Option(names = "--author", paramLabel = "ID|NAME", description = "Anchors by any key of this author.")
    @Nullable
    String author;

    @Option(names = "--fingerprint", paramLabel = "HEX", description = "Anchors by this key.")
    @Nullable
    Hash fingerprint;

    @Option(names = "--manifest", paramLabel = "HEX", description = "The anchor with this manifest_sha256.")
    @Nullable
    Hash manifest;

    @Option(
            names = "--pack-root",
            paramLabel = "HEX",
            description = "Anchors with this pack_root_sha256, which re-signing keeps.")
    @Nullable
    Hash packRoot;

    @Option(names = "--pack-id", paramLabel = "ID", description = "Anchors with exactly this pack_id, by anyone.")
    @Nullable
    String packId;

    @Option(names = "--start", paramLabel = "INDEX", description = "Begin at this entry (default: 0).")
    long start;

    @Option(names = "--limit", paramLabel = "N", description = "List at most this many, up to 1000 (default: 50).")
    int limit = 50;

    @Mixin
    PolicyOption policyOption = new PolicyOption();

    @Override
    protected int run() {
        if (Stream.of(query, author, fingerprint, manifest, packRoot, packId)
                        .filter(Objects::nonNull)
                        .count()
                != 1) {
            throw usage("give one thing to search for: an author's id or name, a pack's id, a fingerprint or a digest");
        }
        if (start < 0 || limit < 1 || limit > 1000) {
            throw usage("--start cannot be negative, and --limit is from 1 to 1000");
        }
        try (LogClient log = policyOption.in(context()).requireLog()) {
            AnchorSearch search = new AnchorSearch(log);
            Map<Field, String> terms = terms(log);
            List<Hit> hits = query != null && terms.containsKey(Field.PACK_ID)
                    ? findForWantOfAnAuthor(search, query)
                    : find(search, terms);
            print(
                    hits.stream().limit(limit).toList(),
                    hits.stream().skip(limit).findFirst().map(hit -> hit.leaf().index()));
        }
        return ExitCode.OK;
    }

    private List<Hit> find(AnchorSearch search, Map<Field, String> terms) {
        return terms.entrySet().stream()
                .flatMap(term -> search.find(term.getKey(), term.getValue(), start, limit + 1).stream())
                .sorted(Comparator.comparingLong(hit -> hit.leaf().index()))
                .distinct()
                .toList();
    }

    /** A bare value that is neither an author nor a pack's id is most likely a mistyped author. */
    private List<Hit> findForWantOfAnAuthor(AnchorSearch search, String id) {
        List<Hit> hits;
        try {
            hits = find(search, Map.of(Field.PACK_ID, id));
        } catch (LedgerException e) {
            throw e.code() == Code.LOG_UNREACHABLE
                    ? unknownAuthor(id, ", and could not be searched for a pack with that id: " + e.getMessage())
                    : e;
        }
        if (hits.isEmpty() && start == 0) {
            throw unknownAuthor(id, ", and no pack with that id");
        }
        return hits;
    }

    private static LedgerException unknownAuthor(String named, String more) {
        return new LedgerException(Code.UNKNOWN_AUTHOR, "the log has no author " + Text.quote(named) + more);
    }

    private Map<Field, String> terms(LogClient log) {
        if (query != null && query.matches("(?i)\\s*(sha256:.*|[0-9a-f]{64}\\s*)")) {
            String digest = Hash.parse(query).hex();
            return Map.of(Field.MANIFEST, digest, Field.PACK_ROOT, digest, Field.SIGNER_KEY, digest);
        } else if (fingerprint != null) {
            return Map.of(Field.SIGNER_KEY, fingerprint.hex());
        } else if (manifest != null) {
            return Map.of(Field.MANIFEST, manifest.hex());
        } else if (packRoot != null) {
            return Map.of(Field.PACK_ROOT, packRoot.hex());
        } else if (packId != null) {
            return Map.of(Field.PACK_ID, packId);
        }
        String named = Objects.requireNonNull(query == null ? author : query);
        Optional<Author> found = log.read(view -> view.find(named));
        if (found.isEmpty() && query == null) {
            throw unknownAuthor(named, "");
        }
        return found.map(owner -> Map.of(Field.AUTHOR, owner.id().toString())).orElse(Map.of(Field.PACK_ID, named));
    }

    private void print(List<Hit> hits, Optional<Long> next) {
        if (json) {
            console()
                    .json(new JsonObject()
                            .put("anchors", Json.array(hits, SearchCommand::toJson))
                            .putJson("next", next, Json::of));
            return;
        }
        String row = "%-7s %-24s %-22s %-28s %s";
        console()
                .line(
                        hits.isEmpty()
                                ? "No anchors match."
                                : String.format(Locale.ROOT, row, "ENTRY", "LOGGED", "STANDING", "SIGNER", "PACK"));
        for (Hit hit : hits) {
            console()
                    .line(String.format(
                            Locale.ROOT,
                            row,
                            hit.leaf().index(),
                            Instants.show(hit.leaf().loggedAt()),
                            hit.standing(),
                            hit.author()
                                    .map(Author::label)
                                    .orElse("key "
                                            + hit.anchor().signerKey().hex().substring(0, 16)),
                            Text.quote(hit.anchor().packId())
                                    + hit.anchor()
                                            .version()
                                            .map(version -> " version " + version)
                                            .orElse("")));
        }
        next.ifPresent(index -> console().note("There are more. Go on with --start " + index + "."));
    }

    private static Json toJson(Hit hit) {
        return new JsonObject()
                .put("index", hit.leaf().index())
                .put("logged_at", Timestamps.format(hit.leaf().loggedAt()))
                .put("standing", hit.standing())
                .putText("author", hit.author(), owner -> owner.id().toString())
                .put("anchor", Json.parse(hit.leaf().bytes()).asObject().object("body"));
    }
}
