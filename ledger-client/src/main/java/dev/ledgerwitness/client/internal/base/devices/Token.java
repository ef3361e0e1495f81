package dev.ledgerwitness.client.internal.base.devices;

import dev.ledgerwitness.proofs.internal.Text;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a PKCS#11 token says of itself.
 *
 * @param attributes those of the token, its slot and its library, by their names in a URI
 */
record Token(long slot, Map<String, String> attributes, long flags) {
    /** The bits of {@code CK_TOKEN_INFO.flags}, by their names without {@code CKF_}. */
    enum Flag {
        LOGIN_REQUIRED(2),
        PROTECTED_AUTHENTICATION_PATH(8),
        TOKEN_INITIALIZED(10),
        USER_PIN_FINAL_TRY(17),
        USER_PIN_LOCKED(18);

        private final int bit;

        Flag(int bit) {
            this.bit = bit;
        }
    }

    boolean has(Flag flag) {
        return (flags & (1L << flag.bit)) != 0;
    }

    /** The same in whichever slot the token is. */
    List<String> identity() {
        return Stream.of("manufacturer", "model", "serial", "token")
                .map(this::attribute)
                .toList();
    }

    String attribute(String name) {
        return attributes.getOrDefault(name, "");
    }

    @Override
    public String toString() {
        return "the token " + Text.quote(attribute("token"));
    }
}
