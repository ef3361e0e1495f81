package dev.ledgerwitness.proofs;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** Why something was refused or left undecided. The wire names are permanent; later releases may add more. */
public enum Code {
    MALFORMED(Kind.BAD_INPUT),
    TOO_LARGE(Kind.BAD_INPUT),
    UNREADABLE(Kind.BAD_INPUT),
    BAD_USAGE(Kind.BAD_INPUT),

    WRONG_ORIGIN(Kind.REJECTED),
    UNKNOWN_AUTHOR(Kind.REJECTED),
    AUTHOR_EXISTS(Kind.REJECTED),
    NAME_TAKEN(Kind.REJECTED),
    BAD_SIGNATURE(Kind.REJECTED),
    AUTHOR_CLOSED(Kind.REJECTED),
    BAD_SEQUENCE(Kind.REJECTED),
    BAD_EPOCH(Kind.REJECTED),
    BAD_VERSION(Kind.REJECTED),
    BAD_TRANSITION(Kind.REJECTED),
    KEY_IN_USE(Kind.REJECTED),
    KID_IN_USE(Kind.REJECTED),

    WRONG_AUTHOR(Kind.REJECTED),
    KEY_REVOKED(Kind.REJECTED),
    GRACE_EXPIRED(Kind.REJECTED),
    KEY_EXPIRED(Kind.REJECTED),
    VERSION_OUTSIDE_WINDOW(Kind.REJECTED),
    UNREGISTERED_KEY(Kind.REJECTED),

    PACK_TAMPERED(Kind.REJECTED),
    BAD_PROOF(Kind.REJECTED),
    BAD_CHECKPOINT(Kind.REJECTED),
    NOT_ANCHORED(Kind.REJECTED),
    UNTRUSTED_SIGNER(Kind.REJECTED),
    PIN_MISMATCH(Kind.REJECTED),
    TIER_TOO_LOW(Kind.REJECTED),
    VERSION_MISMATCH(Kind.REJECTED),
    CLAIM_FAILED(Kind.REJECTED),
    BAD_TOKEN(Kind.REJECTED),
    TOKEN_EXPIRED(Kind.REJECTED),
    ISSUER_SUSPENDED(Kind.REJECTED),
    ISSUER_REVOKED(Kind.REJECTED),
    UNAUTHORIZED(Kind.REJECTED),
    NOT_FOUND(Kind.REJECTED),

    NO_SIGNER_NAMED(Kind.UNDECIDED),
    VERSION_NEEDED(Kind.UNDECIDED),
    UPGRADE_NEEDED(Kind.UNDECIDED),
    POLICY_MISMATCH(Kind.UNDECIDED),

    REPLICA_STALE(Kind.RETRY),
    LOG_UNREACHABLE(Kind.RETRY),
    RATE_LIMITED(Kind.RETRY),
    OVERLOADED(Kind.RETRY),
    QUORUM_UNAVAILABLE(Kind.RETRY),
    NOT_READY(Kind.RETRY),

    LOG_MISBEHAVED(Kind.MISBEHAVED),

    STORE_DAMAGED(Kind.MUST_STOP),

    /** The log's operator refuses the author's new entries. It is never a verdict on a pack. */
    AUTHOR_BLOCKED(Kind.REJECTED),

    NO_RECOVERY_KEYS(Kind.REJECTED),
    TOO_FEW_SIGNATURES(Kind.REJECTED),
    PACK_WITHDRAWN(Kind.REJECTED),

    /** The token, agent or service that holds a private key did not sign. */
    KEY_UNAVAILABLE(Kind.RETRY),
    /** A pack's hardware evidence does not meet the verifier's hardware policy. */
    BAD_ATTESTATION(Kind.REJECTED);

    /** What the caller does next. */
    public enum Kind {
        /** The input cannot be read; mend it. */
        BAD_INPUT,
        /** The answer is no, and asking again will not change it. */
        REJECTED,
        /** There is no answer without more from the caller. */
        UNDECIDED,
        /** The same request is safe to repeat later. */
        RETRY,
        /** The log contradicted itself; stop trusting it. */
        MISBEHAVED,
        /** Going on could lose or fork data; an operator must act. */
        MUST_STOP
    }

    private final Kind kind;

    Code(Kind kind) {
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }

    /** The name in JSON and in messages, such as {@code key_revoked}. */
    public String wireName() {
        return name().toLowerCase(Locale.ROOT);
    }

    public static Optional<Code> fromWireName(String name) {
        return Arrays.stream(values())
                .filter(code -> code.wireName().equals(name))
                .findFirst();
    }
}
