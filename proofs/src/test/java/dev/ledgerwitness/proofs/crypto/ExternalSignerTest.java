package dev.ledgerwitness.proofs.crypto;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import java.security.SecureRandom;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class ExternalSignerTest {
    private static final byte[] MESSAGE = "a statement".getBytes(UTF_8);

    private final SigningKey held = SigningKey.generate(new SecureRandom());

    private record Service(PublicKey publicKey, Function<byte[], Signature> signer) implements ExternalSigner {
        @Override
        public Signature sign(byte[] message) {
            return signer.apply(message);
        }
    }

    private SigningKey backedBy(Function<byte[], Signature> signer) {
        return SigningKey.backedBy(new Service(held.publicKey(), signer));
    }

    @Test
    void itSignsAsTheKeyItselfDoesAndHasNoSeedToGive() {
        SigningKey key = backedBy(held::sign);
        assertThat(key.publicKey()).isEqualTo(held.publicKey());
        assertThat(key.sign(MESSAGE)).isEqualTo(held.sign(MESSAGE));
        assertThatThrownBy(key::exposeSecretSeed)
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("stays with its signer");
    }

    @Test
    void aSignatureByAnotherKeyOrOfOtherBytesIsNeverReturned() {
        Function<byte[], Signature> prehashing =
                message -> held.sign(Hash.sha256(message).bytes());
        Function<byte[], Signature> overwriting = message -> {
            message[0] ^= 1;
            return held.sign(message);
        };
        for (Function<byte[], Signature> wrong : List.<Function<byte[], Signature>>of(
                SigningKey.generate(new SecureRandom())::sign, prehashing, overwriting)) {
            assertThatThrownBy(() -> backedBy(wrong).sign(MESSAGE.clone()))
                    .isInstanceOfSatisfying(
                            LedgerException.class, e -> assertThat(e.code()).isEqualTo(Code.BAD_SIGNATURE));
        }
    }

    @Test
    void aPublicKeyOfSmallOrderIsRefused() {
        Service weak = new Service(PublicKey.fromStoredBytes(new byte[PublicKey.LENGTH]), held::sign);
        assertThatThrownBy(() -> SigningKey.backedBy(weak)).isInstanceOf(FormatException.class);
    }
}
