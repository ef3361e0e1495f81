package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;

/** The check of one type of evidence against the policy's entry for that type. */
interface EvidenceCheck {
    /** Throws a {@link FormatException} for evidence that cannot be parsed, and a rejection for any other fault. */
    AttestedMachine check(JsonObject hardware, Hash challenge, Instant anchoredAt);

    static VerificationException rejection(String cause) {
        return new VerificationException(Code.BAD_ATTESTATION, cause);
    }

    /** A binary part of the evidence. */
    static byte[] decode(Json base64, int limit) {
        byte[] bytes = Encodings.fromBase64(base64.asString());
        if (bytes.length > limit) {
            throw FormatException.tooLarge("it", limit);
        }
        return bytes;
    }

    /** @param field what carries the challenge in this type of evidence, worded to start a sentence */
    static void requireChallenge(String field, byte[] found, Hash challenge) {
        if (!Arrays.equals(found, challenge.bytes())) {
            throw rejection(field + " is "
                    + (found.length == 0 ? "empty" : Text.quote(HexFormat.of().formatHex(found)))
                    + ", not this pack's challenge " + challenge.hex()
                    + ", so the evidence was not made for this pack and signer");
        }
    }
}
