package dev.ledgerwitness.client.internal.verify.hardware;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Instant;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

final class Rejections {
    static final Hash CHALLENGE = Hash.sha256("this pack".getBytes(UTF_8));
    static final Hash OTHER_CHALLENGE = Hash.sha256("another pack".getBytes(UTF_8));
    static final Instant ANCHORED = Instant.parse("2026-03-01T12:00:00Z");

    private Rejections() {}

    static HardwarePolicy policy(JsonObject json) {
        return HardwarePolicy.parse(json.canonical(), name -> {
            throw new AssertionError("the policy names the file " + name);
        });
    }

    static void assertRejected(HardwarePolicy policy, JsonObject evidence, String... reasons) {
        assertRejected(() -> policy.check(evidence, CHALLENGE, ANCHORED), reasons);
    }

    static void assertRejected(ThrowingCallable check, String... reasons) {
        assertThatThrownBy(check).isInstanceOfSatisfying(VerificationException.class, rejection -> {
            assertThat(rejection.code()).isEqualTo(Code.BAD_ATTESTATION);
            assertThat(rejection.getMessage()).contains(reasons).isEqualTo(Text.printable(rejection.getMessage()));
        });
    }

    static byte[] bytes(JsonObject evidence, String member) {
        return Encodings.fromBase64(evidence.string(member));
    }

    /** A copy of the evidence with one binary member replaced. */
    static JsonObject with(JsonObject evidence, String member, byte[] bytes) {
        return evidence.without().put(member, Encodings.base64(bytes));
    }

    static byte[] flipped(byte[] bytes, int index) {
        byte[] copy = bytes.clone();
        copy[index] ^= 1;
        return copy;
    }
}
