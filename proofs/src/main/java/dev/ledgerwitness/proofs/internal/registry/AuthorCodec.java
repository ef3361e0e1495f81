package dev.ledgerwitness.proofs.internal.registry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Names;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * An author's state as the server, the replica and the monitor store it. Users' databases hold these bytes, so every
 * later release must read them. Times are milliseconds since 1970.
 */
public final class AuthorCodec {
    private AuthorCodec() {}

    public static byte[] encode(Author author) {
        return new JsonObject()
                .put("id", author.id().toString())
                .putText("name", author.name(), Function.identity())
                .put("master_key", author.masterKey().base64())
                .put("sequence", author.sequence())
                .put("epochs", Json.array(author.epochs(), AuthorCodec::write))
                .putJson("closed", author.closed(), AuthorCodec::write)
                .put("revocation_ids", write(author.revocationIds()))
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

    private static Json write(Epoch epoch) {
        return new JsonObject()
                .put("number", epoch.number())
                .put("kid", epoch.kid())
                .put("key", epoch.key().base64())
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
                .putJson(
                        "revocation",
                        epoch.revocation(),
                        revocation -> new JsonObject()
                                .put("since", write(revocation.since()))
                                .put("reason", revocation.reason().wireName())
                                .putJson("after", revocation.after(), AuthorCodec::write));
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
        return new Author(
                json.string("id", AuthorId::parse),
                json.findString("name", Names::author),
                json.string("master_key", AuthorCodec::key),
                json.naturalInt("sequence"),
                numbered(json.list("epochs", epoch -> epoch(epoch.asObject()))),
                json.find("closed", AuthorCodec::moment),
                json.list("revocation_ids", AuthorCodec::hash),
                json.find("unread", Json::asObject)
                        .map(unread -> new Author.Unread(
                                unread.natural("index"),
                                unread.string("type"),
                                unread.list("keys", AuthorCodec::hash))));
    }

    /** The rules find an epoch by its position. */
    private static List<Epoch> numbered(List<Epoch> epochs) {
        if (epochs.isEmpty()
                || IntStream.range(0, epochs.size()).anyMatch(i -> epochs.get(i).number() != i)) {
            throw new FormatException("epochs: expected one or more, numbered from 0");
        }
        return epochs;
    }

    private static Epoch epoch(JsonObject json) {
        return new Epoch(
                json.naturalInt("number"),
                json.string("kid", Names::kid),
                json.string("key", AuthorCodec::key),
                json.get("added", AuthorCodec::moment),
                json.find("expires_at", AuthorCodec::time),
                new Window(json.string("from", Version::parse), json.findString("until", Version::parse)),
                json.list("deprecations", spell -> deprecation(spell.asObject())),
                json.find("revocation", Json::asObject)
                        .map(revocation -> new Epoch.Revocation(
                                revocation.get("since", AuthorCodec::moment),
                                revocation.string("reason", Reason::parse),
                                revocation.find("after", AuthorCodec::time))));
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
