package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.MasterKey;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Recovery;
import java.util.function.Function;

/** An author as {@code /v1/authors} shows it. */
final class AuthorJson {
    private AuthorJson() {}

    static Json of(Author author) {
        return new JsonObject()
                .put("author", author.id().toString())
                .putText("name", author.name(), Function.identity())
                .put("status", author.closed().isPresent() ? "closed" : "open")
                .put("master_key", author.masterKey().base64())
                .put("master_key_sha256", author.masterKey().fingerprint().hex())
                .put("master_keys", Json.array(author.masterKeys().all(), AuthorJson::masterKey))
                .putJson("recovery", author.recovery(), AuthorJson::recovery)
                .put("sequence", author.sequence())
                .putJson("closed", author.closed(), AuthorJson::moment)
                .put("epochs", Json.array(author.epochs(), AuthorJson::epoch));
    }

    private static Json masterKey(MasterKey key) {
        return moment(key.since())
                .put("generation", key.generation())
                .put("key_sha256", key.fingerprint().hex())
                .putText("reason", key.reason(), Reason::wireName)
                .putText("after", key.after(), Timestamps::format);
    }

    private static Json recovery(Recovery recovery) {
        return moment(recovery.named())
                .put("recovery_keys", Json.array(recovery.keys().fingerprints(), key -> Json.of(key.hex())))
                .put("threshold", recovery.keys().threshold())
                .putText("takes_effect_at", recovery.waitEnd(), Timestamps::format);
    }

    private static Json epoch(Epoch epoch) {
        return new JsonObject()
                .put("epoch", epoch.number())
                .put("kid", epoch.kid())
                .put("public_key", epoch.key().base64())
                .put("key_sha256", epoch.fingerprint().hex())
                .putJson("identity", epoch.key().identity(), identity -> Json.parse(identity.toString()))
                .put("status", epoch.status().wireName())
                .put(
                        "window",
                        new JsonObject()
                                .put("from", epoch.window().from().toString())
                                .putText("until", epoch.window().until(), Version::toString))
                .put("added", moment(epoch.added()))
                .putText("expires_at", epoch.expiresAt(), Timestamps::format)
                .put("deprecations", Json.array(epoch.deprecations(), AuthorJson::deprecation))
                .putJson("revocation", epoch.revocation(), AuthorJson::revocation)
                .put("disowned", epoch.disowned());
    }

    private static Json deprecation(Epoch.Deprecation deprecation) {
        return moment(deprecation.since())
                .put("grace_ends_at", Timestamps.format(deprecation.graceEnd()))
                .putJson("reactivated", deprecation.reactivated(), AuthorJson::moment);
    }

    private static Json revocation(Epoch.Revocation revocation) {
        return moment(revocation.since())
                .put("reason", revocation.reason().wireName())
                .putText("after", revocation.after(), Timestamps::format);
    }

    private static JsonObject moment(Moment moment) {
        return new JsonObject().put("index", moment.index()).put("logged_at", Timestamps.format(moment.time()));
    }
}
