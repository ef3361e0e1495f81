package dev.ledgerwitness.proofs.entry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.Optional;

/** A statement with a master signature that is not yet checked: the body of {@code POST /v1/statements}. */
public record SignedStatement(Statement statement, Signature masterSignature) implements KeyEntry {
    public static final int MAX_BYTES = 16 * 1024;

    private static final byte[] CONTEXT = "ledger-witness/statement/v1\n".getBytes(UTF_8);

    public static SignedStatement sign(Statement statement, SigningKey masterKey) {
        return new SignedStatement(statement, masterKey.sign(message(StatementJson.write(statement))));
    }

    public static SignedStatement parse(byte[] json) {
        if (json.length > MAX_BYTES) {
            throw FormatException.tooLarge("the statement", MAX_BYTES);
        }
        return read(Json.parse(json).asObject());
    }

    static SignedStatement read(JsonObject json) {
        json.only("statement", "master_signature");
        return new SignedStatement(
                json.object("statement", StatementJson::read), json.string("master_signature", Signature::fromBase64));
    }

    static byte[] message(JsonObject statement) {
        return concatenate(CONTEXT, statement.canonical());
    }

    JsonObject toJson() {
        return new JsonObject()
                .put("statement", StatementJson.write(statement))
                .put("master_signature", masterSignature.base64());
    }

    /** Indented JSON, for a file or a request. */
    public byte[] bytes() {
        return toJson().pretty().getBytes(UTF_8);
    }

    @Override
    public String type() {
        return statement.type();
    }

    @Override
    public AuthorId author() {
        return statement.author();
    }

    @Override
    public Optional<Hash> namedKey() {
        return statement.newKey().map(claim -> claim.publicKey().fingerprint());
    }

    @Override
    public boolean isSignedBy(PublicKey masterKey) {
        return masterKey.verifiesStrictly(message(StatementJson.write(statement)), masterSignature);
    }
}
