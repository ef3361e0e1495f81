package dev.ledgerwitness.proofs.entry;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Names;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.Optional;

/** A key entry of a type from a later release. Only what every type promises can be read from it. */
public final class UnknownStatement implements KeyEntry {
    private final JsonObject body;
    private final String type;
    private final AuthorId author;
    private final Optional<String> origin;
    private final Optional<Hash> namedKey;
    private final Signature masterSignature;

    UnknownStatement(JsonObject body) {
        JsonObject statement = body.object("statement");
        this.body = body;
        this.type = statement.string("type", Names::label);
        this.author = statement.string("author", AuthorId::parse);
        this.origin = statement.findString("origin");
        this.masterSignature = body.string("master_signature", Signature::fromBase64);
        // A later type may bring another algorithm, so the key is only hashed.
        this.namedKey = statement
                .find("key", Json::asObject)
                .flatMap(key -> key.findString("public_key", Encodings::fromBase64))
                .map(Hash::sha256);
    }

    JsonObject toJson() {
        return body;
    }

    public Optional<String> origin() {
        return origin;
    }

    @Override
    public String type() {
        return type;
    }

    @Override
    public AuthorId author() {
        return author;
    }

    @Override
    public Optional<Hash> namedKey() {
        return namedKey;
    }

    @Override
    public boolean isSignedBy(PublicKey masterKey) {
        return masterKey.verifiesStrictly(SignedStatement.message(body.object("statement")), masterSignature);
    }
}
