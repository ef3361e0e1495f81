package dev.ledgerwitness.server.internal.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;

/** One record of the journal, with its bytes. It never holds a signature. Immutable. */
public final class JournalRecord {
    private static final int FORMAT = 1;
    private static final Hash NO_RECORD = Hash.fromBytes(new byte[Hash.LENGTH]);

    /**
     * What every kind of record has.
     *
     * @param previous the digest of the record before it
     * @param term the number of the newest claim, which may be this record, or 0 if there is none yet
     * @param tree the log's tree after it
     * @param tokens the highest serial of the cluster's tokens that any writer so far has seen
     */
    private record Header(long number, Hash previous, long term, TreeHead tree, Instant time, long tokens) {}

    private final Header header;
    private final Event event;
    private final byte[] body;
    private final Hash digest;

    private JournalRecord(Header header, Event event, byte[] body) {
        this.header = header;
        this.event = event;
        this.body = body;
        this.digest = Hash.sha256(body);
    }

    public static JournalRecord genesis(Event.Genesis event, TreeHead tree, Instant time) {
        Header first = new Header(0, NO_RECORD, 0, tree, time, 0);
        return new JournalRecord(first, event, encode(first, event));
    }

    /** The record that would come after this one. */
    public JournalRecord next(Event what, TreeHead tree, Instant time) {
        return next(what, tree, time, tokens());
    }

    /** The same, from a writer that has seen the tokens with this serial. */
    public JournalRecord next(Event what, TreeHead tree, Instant time, long tokens) {
        Header next = headerAfter(what, tree, time, tokens);
        JournalRecord record = new JournalRecord(next, what, encode(next, what));
        // No node could get past such a record, and it could never be taken back.
        if (!record.follows(this)) {
            throw new IllegalStateException("record " + next.number() + " would not follow from the one before it");
        }
        return record;
    }

    private Header headerAfter(Event what, TreeHead tree, Instant time, long tokens) {
        long term = what instanceof Event.Claim ? number() + 1 : term();
        return new Header(number() + 1, digest, term, tree, time, Math.max(tokens, tokens()));
    }

    /** Whether this is a possible next record. Only the leaves can show that a round's root is right. */
    public boolean follows(JournalRecord before) {
        return header.equals(before.headerAfter(event, tree(), time(), tokens()))
                && !(before.event instanceof Event.Seal || event instanceof Event.Genesis)
                && !time().isBefore(before.time())
                && tree().size() == before.tree().size() + leaves().size()
                && (!leaves().isEmpty() || tree().equals(before.tree()));
    }

    public long number() {
        return header.number();
    }

    /** The number of the claim under which it was written, so that a reader who skips records still finds the writer. */
    public long term() {
        return header.term();
    }

    public TreeHead tree() {
        return header.tree();
    }

    public Instant time() {
        return header.time();
    }

    /** No node may take tokens with a lower serial. It never decreases along the journal. */
    public long tokens() {
        return header.tokens();
    }

    public Event event() {
        return event;
    }

    public List<byte[]> leaves() {
        return event instanceof Event.Round round ? round.leaves() : List.of();
    }

    public Hash digest() {
        return digest;
    }

    byte[] body() {
        return body;
    }

    private static byte[] encode(Header header, Event event) {
        JsonObject json = new JsonObject()
                .put("format", FORMAT)
                .put("number", header.number())
                .put("previous", header.previous().hex())
                .put("term", header.term())
                .put("size", header.tree().size())
                .put("root", header.tree().root().base64())
                .put("time", Timestamps.format(header.time()))
                .put("tokens", header.tokens());
        byte[] leaves = {};
        if (event instanceof Event.Genesis genesis) {
            json.put("type", "genesis")
                    .put("origin", genesis.origin())
                    .put("id", genesis.id())
                    .put("keys", genesis.keys().json());
        } else if (event instanceof Event.Claim claim) {
            json.put("type", "claim")
                    .put("url", claim.url().toString())
                    .put("value", claim.value())
                    .put("keys", claim.keys().json());
        } else if (event instanceof Event.Round round) {
            json.put("type", "round").put("leaves", round.leaves().size());
            leaves = EntryBundle.encode(round.leaves());
        } else if (event instanceof Event.Seal seal) {
            json.put("type", "seal").put("value", seal.value());
        }
        byte[] line = (json.compact() + "\n").getBytes(UTF_8);
        return ByteBuffer.allocate(line.length + leaves.length)
                .put(line)
                .put(leaves)
                .array();
    }

    /** Fails with {@code upgrade_needed} for a record of a later release. */
    static JournalRecord parse(byte[] body) {
        int end = 0;
        while (end < body.length && body[end] != '\n') {
            end++;
        }
        JsonObject json = Json.parse(Arrays.copyOf(body, end)).asObject();
        if (json.natural("format") != FORMAT) {
            throw new LedgerException(
                    Code.UPGRADE_NEEDED,
                    "the cluster's journal has a record of format " + json.natural("format")
                            + ", and this release reads format " + FORMAT + "; upgrade Ledger Witness on this node");
        }
        Header header = new Header(
                json.natural("number"),
                json.string("previous", Hash::fromHex),
                json.natural("term"),
                new TreeHead(json.natural("size"), json.string("root", Hash::fromBase64)),
                json.string("time", Timestamps::parse),
                json.natural("tokens"));
        byte[] rest = Arrays.copyOfRange(body, Math.min(end + 1, body.length), body.length);
        return new JournalRecord(header, event(json, rest), body);
    }

    private static Event event(JsonObject json, byte[] rest) {
        return switch (json.string("type")) {
            case "genesis" ->
                new Event.Genesis(json.string("origin"), json.string("id"), json.object("keys", Roster::read));
            case "claim" ->
                new Event.Claim(
                        json.string("url", Urls::prefix), json.string("value"), json.object("keys", Roster::read));
            // The count sizes a list, and a genesis is parsed before anyone vouches for it.
            case "round" -> new Event.Round(EntryBundle.decode(rest, Math.min(json.naturalInt("leaves"), rest.length)));
            case "seal" -> new Event.Seal(json.string("value"));
            default -> throw new FormatException("unknown type " + Text.quote(json.string("type")));
        };
    }
}
