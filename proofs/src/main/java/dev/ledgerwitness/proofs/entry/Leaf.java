package dev.ledgerwitness.proofs.entry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An entry at its place in the log, with the canonical bytes that the tree commits to. */
public final class Leaf {
    private static final int FORMAT = 1;

    private final long index;
    private final Instant loggedAt;
    private final Optional<LeafRef> prevKeyEntry;
    private final Entry entry;
    private final byte[] bytes;

    /** Computed on first use, since an audit has already hashed the bytes. Threads may race, with equal values. */
    private @Nullable Hash hash;

    private Leaf(long index, Instant loggedAt, Optional<LeafRef> prevKeyEntry, Entry entry, byte[] bytes) {
        this.index = index;
        this.loggedAt = loggedAt;
        this.prevKeyEntry = prevKeyEntry;
        this.entry = entry;
        this.bytes = bytes;
    }

    /** Places an entry. Its time is cut to milliseconds. */
    public static Leaf of(long index, Instant loggedAt, Optional<LeafRef> prevKeyEntry, Entry entry) {
        byte[] bytes = new JsonObject()
                .put("body", bodyOf(entry))
                .put("index", index)
                .put("logged_at", Timestamps.format(loggedAt))
                .putJson(
                        "prev_key_entry",
                        prevKeyEntry,
                        previous -> new JsonObject()
                                .put("index", previous.index())
                                .put("leaf_hash", previous.leafHash().hex()))
                .put("type", entry.type())
                .put("v", FORMAT)
                .canonical();
        return new Leaf(index, loggedAt.truncatedTo(ChronoUnit.MILLIS), prevKeyEntry, entry, withinLimit(bytes));
    }

    private static JsonObject bodyOf(Entry entry) {
        if (entry instanceof Anchor anchor) {
            return anchor.toJson();
        }
        return entry instanceof SignedStatement signed ? signed.toJson() : ((UnknownStatement) entry).toJson();
    }

    private static byte[] withinLimit(byte[] bytes) {
        if (bytes.length > EntryBundle.MAX_LEAF_BYTES) {
            throw FormatException.tooLarge("the leaf", EntryBundle.MAX_LEAF_BYTES);
        }
        return bytes;
    }

    /** Reads canonical bytes only. Fails with {@code upgrade_needed} for a leaf of a later format. */
    public static Leaf parse(byte[] leaf) {
        byte[] bytes = withinLimit(leaf).clone();
        JsonObject json = Json.parse(Text.utf8(bytes)).asObject();
        long format = json.natural("v");
        if (format != FORMAT) {
            throw new LedgerException(
                    Code.UPGRADE_NEEDED,
                    "the log has an entry in format " + format + ", and this release reads format " + FORMAT
                            + "; upgrade Ledger Witness");
        }
        if (!Arrays.equals(json.canonical(), bytes)) {
            throw new FormatException("the leaf is not in canonical form");
        }
        json.only("body", "index", "logged_at", "prev_key_entry", "type", "v");
        String type = json.string("type");
        return new Leaf(
                json.natural("index"),
                json.string("logged_at", Timestamps::parse),
                json.find("prev_key_entry", previous -> readRef(previous.asObject())),
                json.object("body", body -> readEntry(type, body)),
                bytes);
    }

    private static LeafRef readRef(JsonObject json) {
        json.only("index", "leaf_hash");
        return new LeafRef(json.natural("index"), json.string("leaf_hash", Hash::fromHex));
    }

    private static Entry readEntry(String type, JsonObject body) {
        if (type.equals(Anchor.TYPE)) {
            return Anchor.read(body);
        }
        KeyEntry entry = StatementJson.knows(type) ? SignedStatement.read(body) : new UnknownStatement(body);
        if (!entry.type().equals(type)) {
            throw new FormatException(
                    "a leaf of type " + Text.quote(type) + " holds a statement of type " + Text.quote(entry.type()));
        }
        return entry;
    }

    public long index() {
        return index;
    }

    public Instant loggedAt() {
        return loggedAt;
    }

    /** The newest key entry with a lower index. */
    public Optional<LeafRef> prevKeyEntry() {
        return prevKeyEntry;
    }

    /** The newest key entry up to and including this leaf: what the next leaf must point at. */
    public Optional<LeafRef> newestKeyEntry() {
        return entry instanceof KeyEntry ? Optional.of(ref()) : prevKeyEntry;
    }

    public Entry entry() {
        return entry;
    }

    public byte[] bytes() {
        return bytes.clone();
    }

    public Hash hash() {
        Hash known = hash;
        if (known == null) {
            known = TreeHash.leaf(bytes);
            hash = known;
        }
        return known;
    }

    public LeafRef ref() {
        return new LeafRef(index, hash());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Leaf that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return hash().hashCode();
    }

    @Override
    public String toString() {
        return new String(bytes, UTF_8);
    }
}
