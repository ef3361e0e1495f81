package dev.ledgerwitness.proofs.entry;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Statements to and from JSON. Reading is exact, so that writing gives back the canonical form that was signed. */
final class StatementJson {
    private static final Map<String, Function<JsonObject, Statement>> READERS = Map.of(
            "pin",
            StatementJson::pin,
            "rotation",
            StatementJson::rotation,
            "deprecation",
            StatementJson::deprecation,
            "reactivation",
            StatementJson::reactivation,
            "revocation",
            StatementJson::revocation,
            "closure",
            StatementJson::closure,
            "recovery",
            StatementJson::recovery,
            "succession",
            StatementJson::succession,
            "withdrawal",
            StatementJson::withdrawal,
            "delegation",
            StatementJson::delegation);

    private static final String EFFECTIVE = "effective_from_version";

    private StatementJson() {}

    static boolean knows(String type) {
        return READERS.containsKey(type);
    }

    static Statement read(JsonObject json) {
        String type = json.string("type");
        Function<JsonObject, Statement> reader = READERS.get(type);
        if (reader == null) {
            throw new FormatException(
                    "unknown type " + Text.quote(type)
                            + "; expected pin, rotation, deprecation, reactivation, revocation, closure, recovery, succession, withdrawal or delegation");
        }
        return reader.apply(json);
    }

    private static Statement pin(JsonObject json) {
        only(json, "name", "master_key", "key", "active_from_version");
        return new Statement.Pin(
                json.string("origin"),
                author(json),
                json.findString("name"),
                json.string("master_key", PublicKey::fromBase64),
                json.object("key", StatementJson::claim),
                json.string("active_from_version", Version::parse));
    }

    private static Statement rotation(JsonObject json) {
        only(json, "sequence", "from_epoch", "to_epoch", "key", EFFECTIVE, "grace_seconds");
        return new Statement.Rotation(
                json.string("origin"),
                author(json),
                json.naturalInt("sequence"),
                json.naturalInt("from_epoch"),
                json.naturalInt("to_epoch"),
                json.object("key", StatementJson::claim),
                json.findString(EFFECTIVE, Version::parse),
                json.find("grace_seconds", StatementJson::grace));
    }

    private static Statement delegation(JsonObject json) {
        only(json, "sequence", "to_epoch", "key");
        json.object("key", key -> key.only("kid", "public_key", "expires_at"));
        return new Statement.Delegation(
                json.string("origin"),
                author(json),
                json.naturalInt("sequence"),
                json.naturalInt("to_epoch"),
                json.object("key", key -> key.string("kid")),
                json.object("key", key -> key.string("public_key", Identity::fromBase64)),
                json.object("key", key -> key.findString("expires_at", Timestamps::parse)));
    }

    private static Statement deprecation(JsonObject json) {
        only(json, "sequence", "epoch", "grace_seconds");
        return new Statement.Deprecation(
                json.string("origin"),
                author(json),
                json.naturalInt("sequence"),
                json.naturalInt("epoch"),
                json.get("grace_seconds", StatementJson::grace));
    }

    private static Statement reactivation(JsonObject json) {
        only(json, "sequence", "epoch");
        return new Statement.Reactivation(
                json.string("origin"), author(json), json.naturalInt("sequence"), json.naturalInt("epoch"));
    }

    private static Statement revocation(JsonObject json) {
        only(json, "epoch", "key_sha256", "reason", EFFECTIVE, "after");
        return new Statement.Revocation(
                json.string("origin"),
                author(json),
                json.naturalInt("epoch"),
                json.string("key_sha256", Hash::fromHex),
                json.string("reason", Reason::parse),
                json.findString(EFFECTIVE, Version::parse),
                json.findString("after", Timestamps::parse));
    }

    private static Statement closure(JsonObject json) {
        only(json, "reason", "after");
        return new Statement.Closure(
                json.string("origin"),
                author(json),
                json.string("reason", Reason::parse),
                json.findString("after", Timestamps::parse));
    }

    private static Statement recovery(JsonObject json) {
        only(json, "sequence", "recovery_keys", "threshold");
        return new Statement.Recovery(
                json.string("origin"), author(json), json.naturalInt("sequence"), recoveryKeys(json));
    }

    private static Statement succession(JsonObject json) {
        only(json, "generation", "master_key", "reason", "after", "recovery_keys", "threshold");
        return new Statement.Succession(
                json.string("origin"),
                author(json),
                json.naturalInt("generation"),
                json.string("master_key", PublicKey::fromBase64),
                json.string("reason", Reason::parse),
                json.findString("after", Timestamps::parse),
                json.has("recovery_keys") || json.has("threshold")
                        ? Optional.of(recoveryKeys(json))
                        : Optional.empty());
    }

    private static Statement withdrawal(JsonObject json) {
        only(json, "manifests", "reason");
        return new Statement.Withdrawal(
                json.string("origin"), author(json), digests(json, "manifests"), json.string("reason", Reason::parse));
    }

    private static RecoveryKeys recoveryKeys(JsonObject json) {
        return new RecoveryKeys(digests(json, "recovery_keys"), json.naturalInt("threshold"));
    }

    private static List<Hash> digests(JsonObject json, String member) {
        return json.list(member, digest -> Hash.fromHex(digest.asString()));
    }

    private static void only(JsonObject json, String... members) {
        json.without("type", "origin", "author").only(members);
    }

    private static AuthorId author(JsonObject json) {
        return json.string("author", AuthorId::parse);
    }

    private static Duration grace(Json json) {
        return Duration.ofSeconds(Encodings.natural(json.asNumber(), Statement.MAX_GRACE.toSeconds()));
    }

    private static KeyClaim claim(JsonObject json) {
        json.only("kid", "public_key", "possession", "expires_at");
        return new KeyClaim(
                json.string("kid"),
                json.string("public_key", PublicKey::fromBase64),
                json.string("possession", Signature::fromBase64),
                json.findString("expires_at", Timestamps::parse));
    }

    static JsonObject write(Statement statement) {
        JsonObject json = new JsonObject()
                .put("type", statement.type())
                .put("origin", statement.origin())
                .put("author", statement.author().toString());
        if (statement instanceof Statement.Sequenced sequenced) {
            json.put("sequence", sequenced.sequence());
        }
        if (statement instanceof Statement.Pin pin) {
            json.putText("name", pin.name(), Function.identity())
                    .put("master_key", pin.masterKey().base64())
                    .put("active_from_version", pin.activeFromVersion().toString());
        } else if (statement instanceof Statement.Rotation rotation) {
            json.put("from_epoch", rotation.fromEpoch())
                    .put("to_epoch", rotation.toEpoch())
                    .putText(EFFECTIVE, rotation.effectiveFromVersion(), Version::toString)
                    .putJson("grace_seconds", rotation.grace(), grace -> Json.of(grace.toSeconds()));
        } else if (statement instanceof Statement.Delegation delegation) {
            // Release 1.0 finds the fingerprint of any statement's key in this place.
            JsonObject key = new JsonObject()
                    .put("kid", delegation.kid())
                    .put("public_key", delegation.identity().base64())
                    .putText("expires_at", delegation.expiresAt(), Timestamps::format);
            json.put("to_epoch", delegation.toEpoch()).put("key", key);
        } else if (statement instanceof Statement.Deprecation deprecation) {
            json.put("epoch", deprecation.epoch())
                    .put("grace_seconds", deprecation.grace().toSeconds());
        } else if (statement instanceof Statement.Reactivation reactivation) {
            json.put("epoch", reactivation.epoch());
        } else if (statement instanceof Statement.Revocation revocation) {
            json.put("epoch", revocation.epoch())
                    .put("key_sha256", revocation.keyFingerprint().hex())
                    .put("reason", revocation.reason().wireName())
                    .putText(EFFECTIVE, revocation.effectiveFromVersion(), Version::toString)
                    .putText("after", revocation.after(), Timestamps::format);
        } else if (statement instanceof Statement.Closure closure) {
            json.put("reason", closure.reason().wireName()).putText("after", closure.after(), Timestamps::format);
        } else if (statement instanceof Statement.Recovery recovery) {
            put(json, recovery.keys());
        } else if (statement instanceof Statement.Succession succession) {
            json.put("generation", succession.generation())
                    .put("master_key", succession.masterKey().base64())
                    .put("reason", succession.reason().wireName())
                    .putText("after", succession.after(), Timestamps::format);
            succession.recoveryKeys().ifPresent(keys -> put(json, keys));
        } else if (statement instanceof Statement.Withdrawal withdrawal) {
            json.put("manifests", write(withdrawal.manifests()))
                    .put("reason", withdrawal.reason().wireName());
        }
        return json.putJson("key", statement.newKey(), StatementJson::write);
    }

    private static void put(JsonObject json, RecoveryKeys keys) {
        json.put("recovery_keys", write(keys.fingerprints())).put("threshold", keys.threshold());
    }

    private static Json write(List<Hash> digests) {
        return Json.array(digests, digest -> Json.of(digest.hex()));
    }

    private static Json write(KeyClaim key) {
        return new JsonObject()
                .put("kid", key.kid())
                .put("public_key", key.publicKey().base64())
                .put("possession", key.possession().base64())
                .putText("expires_at", key.expiresAt(), Timestamps::format);
    }
}
