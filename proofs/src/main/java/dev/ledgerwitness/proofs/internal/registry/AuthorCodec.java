package dev.ledgerwitness.proofs.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Identity;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Names;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * An author's state as the server, the replica and the monitor store it. Times are milliseconds since 1970.
 *
 * <p>Writing the whole state after every entry would cost the square of a history's length. So a store keeps a
 * <i>snapshot</i> of it only now and then, and {@linkplain KeyRules#replay replays} the entries since.
 */
public final class AuthorCodec {
    private static final int SIGNIFICANT_BITS = 4;

    private AuthorCodec() {}

    /**
     * How many of an author's entries its newest snapshot covers: all of up to 16, and at least seven eighths of more.
     * All the snapshots of an author together are about twelve times the size of its last.
     */
    public static long entriesInSnapshot(long entries) {
        int dropped = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(entries) - SIGNIFICANT_BITS);
        return (entries >> dropped) << dropped;
    }

    public static byte[] encode(Author author) {
        return new JsonObject()
                .put("id", author.id().toString())
                .putText("name", author.name(), Function.identity())
                .put("master_keys", Json.array(author.masterKeys().all(), AuthorCodec::write))
                .putJson("recovery", author.recovery(), AuthorCodec::write)
                .put("sequence", author.sequence())
                .put("epochs", Json.array(author.epochs(), AuthorCodec::write))
                .putJson(
                        "closure",
                        author.epochs().closure(),
                        closure -> write(closure.revocation())
                                .putJson("disowns_from", closure.disownsFrom(), AuthorCodec::write))
                .putJson(
                        "burn",
                        author.masterKeys().newestBurn(),
                        burn -> new JsonObject()
                                .put("index", burn.index())
                                .putJson("after", burn.after(), AuthorCodec::write)
                                .put("first_generation", burn.firstGeneration())
                                .put("last_generation", burn.lastGeneration()))
                .putJson("newest_withdrawal", author.newestWithdrawal(), AuthorCodec::write)
                .put("revocation_ids", write(List.copyOf(author.revocationIds())))
                .putJson(
                        "unread",
                        author.unread(),
                        unread -> new JsonObject()
                                .put("index", unread.index())
                                .put("type", unread.type())
                                .put("keys", write(unread.keys())))
                .compact()
                .getBytes(UTF_8);
    }

    private static Json write(MasterKey key) {
        return new JsonObject()
                .put("generation", key.generation())
                .put("key", key.key().base64())
                .put("since", write(key.since()))
                .putText("reason", key.reason(), Reason::wireName)
                .putJson("after", key.after(), AuthorCodec::write)
                .putJson("late_recovery", key.lateRecovery(), AuthorCodec::write);
    }

    private static Json write(Recovery recovery) {
        return new JsonObject()
                .put("keys", write(recovery.keys().fingerprints()))
                .put("threshold", recovery.keys().threshold())
                .put("named", write(recovery.named()))
                .putJson("wait_end", recovery.waitEnd(), AuthorCodec::write);
    }

    private static Json write(Author.Withdrawal withdrawal) {
        return new JsonObject()
                .put("since", write(withdrawal.withdrawn().since()))
                .put("reason", withdrawal.withdrawn().reason().wireName())
                .put("manifests", write(withdrawal.manifests()));
    }

    private static Json write(Epoch epoch) {
        return new JsonObject()
                .put("number", epoch.number())
                .put("kid", epoch.kid())
                .put(epoch.isDelegation() ? "identity" : "key", epoch.key().base64())
                .put("added", write(epoch.added()))
                .putJson("expires_at", epoch.expiresAt(), AuthorCodec::write)
                .put("from", epoch.window().from().toString())
                .putText("until", epoch.window().until(), Version::toString)
                .put(
                        "deprecations",
                        Json.array(
                                epoch.deprecations(),
                                spell -> new JsonObject()
                                        .put("since", write(spell.since()))
                                        .put("grace_end", write(spell.graceEnd()))
                                        .putJson("reactivated", spell.reactivated(), AuthorCodec::write)))
                .putJson("revocation", epoch.revocation(), AuthorCodec::write)
                .putJson("disowned", Optional.of(Json.Literal.TRUE).filter(yes -> epoch.disowned()), yes -> yes);
    }

    private static JsonObject write(Epoch.Revocation revocation) {
        return new JsonObject()
                .put("since", write(revocation.since()))
                .put("reason", revocation.reason().wireName())
                .putJson("after", revocation.after(), AuthorCodec::write);
    }

    private static Json write(Moment moment) {
        return new JsonObject().put("index", moment.index()).put("time", write(moment.time()));
    }

    private static Json write(Instant time) {
        return Json.of(time.toEpochMilli());
    }

    private static Json write(List<Hash> hashes) {
        return Json.array(hashes, hash -> Json.of(hash.hex()));
    }

    public static Author decode(byte[] bytes) {
        JsonObject json = Json.parseStored(bytes).asObject();
        AuthorId id = json.string("id", AuthorId::parse);
        Epochs epochs = Epochs.of(numbered(json, "epochs", AuthorCodec::epoch, Epoch::number));
        return new Author(
                id,
                json.findString("name", Names::author),
                MasterKeys.of(
                        numbered(json, "master_keys", AuthorCodec::masterKey, MasterKey::generation),
                        json.find("recovery", recovery -> recovery(recovery.asObject())),
                        json.find("burn", burn -> burn(id, burn.asObject()))),
                json.naturalInt("sequence"),
                json.find("closure", closure -> epochs.closedBy(closure(closure.asObject())))
                        .orElse(epochs),
                Set.copyOf(json.list("revocation_ids", AuthorCodec::hash)),
                json.find("newest_withdrawal", withdrawal -> withdrawal(withdrawal.asObject())),
                json.find("unread", Json::asObject)
                        .map(unread -> new Author.Unread(
                                unread.natural("index"),
                                unread.string("type"),
                                unread.list("keys", AuthorCodec::hash))));
    }

    /** The rules find an epoch or a master key by its position. */
    private static <T> List<T> numbered(
            JsonObject json, String member, Function<JsonObject, T> reader, ToIntFunction<T> number) {
        List<T> items = json.list(member, item -> reader.apply(item.asObject()));
        if (items.isEmpty() || IntStream.range(0, items.size()).anyMatch(i -> number.applyAsInt(items.get(i)) != i)) {
            throw new FormatException(member + ": expected one or more, numbered from 0");
        }
        return items;
    }

    private static MasterKey masterKey(JsonObject json) {
        return new MasterKey(
                json.naturalInt("generation"),
                json.string("key", AuthorCodec::key),
                json.get("since", AuthorCodec::moment),
                json.findString("reason", Reason::parse),
                json.find("after", AuthorCodec::time),
                json.find("late_recovery", AuthorCodec::moment));
    }

    private static Recovery recovery(JsonObject json) {
        return new Recovery(
                new RecoveryKeys(json.list("keys", AuthorCodec::hash), json.naturalInt("threshold")),
                json.get("named", AuthorCodec::moment),
                json.find("wait_end", AuthorCodec::time));
    }

    private static Burn burn(AuthorId by, JsonObject json) {
        return new Burn(
                by,
                json.natural("index"),
                json.find("after", AuthorCodec::time),
                json.naturalInt("first_generation"),
                json.naturalInt("last_generation"));
    }

    private static Author.Withdrawal withdrawal(JsonObject json) {
        return new Author.Withdrawal(
                new Withdrawn(json.get("since", AuthorCodec::moment), json.string("reason", Reason::parse)),
                json.list("manifests", AuthorCodec::hash));
    }

    private static Epoch epoch(JsonObject json) {
        return new Epoch(
                json.naturalInt("number"),
                json.string("kid", Names::kid),
                json.has("identity")
                        ? new EpochKey.Delegated(json.string("identity", Identity::fromBase64))
                        : new EpochKey.Ed25519(json.string("key", AuthorCodec::key)),
                json.get("added", AuthorCodec::moment),
                json.find("expires_at", AuthorCodec::time),
                new Window(json.string("from", Version::parse), json.findString("until", Version::parse)),
                json.list("deprecations", spell -> deprecation(spell.asObject())),
                json.find("revocation", revocation -> revocation(revocation.asObject())),
                json.has("disowned"));
    }

    private static Epoch.Revocation revocation(JsonObject json) {
        return new Epoch.Revocation(
                json.get("since", AuthorCodec::moment),
                json.string("reason", Reason::parse),
                json.find("after", AuthorCodec::time));
    }

    private static Epochs.Closure closure(JsonObject json) {
        return new Epochs.Closure(revocation(json), json.find("disowns_from", AuthorCodec::time));
    }

    private static Epoch.Deprecation deprecation(JsonObject json) {
        return new Epoch.Deprecation(
                json.get("since", AuthorCodec::moment),
                json.get("grace_end", AuthorCodec::time),
                json.find("reactivated", AuthorCodec::moment));
    }

    private static Moment moment(Json json) {
        return new Moment(json.asObject().natural("index"), json.asObject().get("time", AuthorCodec::time));
    }

    private static Instant time(Json json) {
        try {
            return Instant.ofEpochMilli(Long.parseLong(json.asNumber()));
        } catch (NumberFormatException e) {
            throw new FormatException(json.asNumber() + " is not a time in milliseconds");
        }
    }

    private static Hash hash(Json json) {
        return Hash.fromHex(json.asString());
    }

    private static PublicKey key(String base64) {
        return PublicKey.fromStoredBytes(Encodings.fromBase64(base64));
    }
}
