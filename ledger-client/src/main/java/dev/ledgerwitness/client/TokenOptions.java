package dev.ledgerwitness.client;

import dev.ledgerwitness.client.internal.verify.token.TokenExpectation;
import dev.ledgerwitness.proofs.crypto.Hash;

/** What a service expects of a live token. Name its issuer, or the verdict is undecided. Each method returns a copy. */
public final class TokenOptions {
    private final TokenExpectation expected;

    private TokenOptions(TokenExpectation expected) {
        this.expected = expected;
    }

    /** The token's {@code aud} must have this value. */
    public static TokenOptions audience(String audience) {
        return new TokenOptions(TokenExpectation.audience(audience));
    }

    public TokenOptions nonce(String nonce) {
        return new TokenOptions(expected.withNonce(nonce));
    }

    /** The issuer must be this author. */
    public TokenOptions author(String idOrName) {
        return new TokenOptions(expected.withAuthor(idOrName));
    }

    /** The issuer must have, or have had, the master key with this fingerprint. */
    public TokenOptions master(Hash fingerprint) {
        return new TokenOptions(expected.withMaster(fingerprint));
    }

    /** Accepts a token from any author in the log, if no issuer is named. */
    public TokenOptions dangerouslyAcceptAnySigner() {
        return new TokenOptions(expected.withAnySigner());
    }

    TokenExpectation expected() {
        return expected;
    }
}
