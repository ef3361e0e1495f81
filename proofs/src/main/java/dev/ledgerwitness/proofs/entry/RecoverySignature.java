package dev.ledgerwitness.proofs.entry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;

/** One custodian's approval of a succession, not yet checked. */
public record RecoverySignature(PublicKey publicKey, Signature signature) {
    private static final byte[] CONTEXT = "ledger-witness/succession/v1\n".getBytes(UTF_8);

    public static RecoverySignature sign(Statement.Succession succession, SigningKey recoveryKey) {
        return new RecoverySignature(recoveryKey.publicKey(), recoveryKey.sign(message(succession)));
    }

    /** Whether the key signed this succession. That does not make it one of the author's recovery keys. */
    public boolean isFor(Statement.Succession succession) {
        return publicKey.verifiesStrictly(message(succession), signature);
    }

    public Hash fingerprint() {
        return publicKey.fingerprint();
    }

    private static byte[] message(Statement.Succession succession) {
        return concatenate(CONTEXT, StatementJson.write(succession).canonical());
    }

    static RecoverySignature read(Json value) {
        JsonObject json = value.asObject().only("public_key", "signature");
        return new RecoverySignature(
                json.string("public_key", PublicKey::fromBase64), json.string("signature", Signature::fromBase64));
    }

    Json toJson() {
        return new JsonObject().put("public_key", publicKey.base64()).put("signature", signature.base64());
    }
}
