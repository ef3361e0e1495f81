package dev.ledgerwitness.client.internal.base.devices;

import java.util.Optional;
import java.util.stream.Stream;

/** A PKCS#11 function's result, other than {@code CKR_OK}. */
final class CryptokiException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** What the caller does next. */
    enum Kind {
        /** The session or its login is gone, and a new one may work. */
        SESSION_LOST,
        PIN_REFUSED,
        TOO_LONG,
        /** This key will never sign with Ed25519. */
        UNFIT_KEY,
        OTHER
    }

    /** The results that are acted on or often seen, by their names without {@code CKR_}. */
    enum Result {
        HOST_MEMORY(0x2, Kind.OTHER),
        SLOT_ID_INVALID(0x3, Kind.SESSION_LOST),
        GENERAL_ERROR(0x5, Kind.OTHER),
        FUNCTION_FAILED(0x6, Kind.OTHER),
        ARGUMENTS_BAD(0x7, Kind.OTHER),
        CANT_LOCK(0xa, Kind.OTHER),
        ATTRIBUTE_SENSITIVE(0x11, Kind.OTHER),
        ATTRIBUTE_TYPE_INVALID(0x12, Kind.OTHER),
        DATA_LEN_RANGE(0x21, Kind.TOO_LONG),
        DEVICE_ERROR(0x30, Kind.SESSION_LOST),
        DEVICE_MEMORY(0x31, Kind.OTHER),
        DEVICE_REMOVED(0x32, Kind.SESSION_LOST),
        FUNCTION_CANCELED(0x50, Kind.OTHER),
        KEY_HANDLE_INVALID(0x60, Kind.SESSION_LOST),
        KEY_TYPE_INCONSISTENT(0x63, Kind.UNFIT_KEY),
        KEY_FUNCTION_NOT_PERMITTED(0x68, Kind.UNFIT_KEY),
        MECHANISM_INVALID(0x70, Kind.UNFIT_KEY),
        OBJECT_HANDLE_INVALID(0x82, Kind.SESSION_LOST),
        PIN_INCORRECT(0xa0, Kind.PIN_REFUSED),
        PIN_INVALID(0xa1, Kind.PIN_REFUSED),
        PIN_LEN_RANGE(0xa2, Kind.PIN_REFUSED),
        PIN_EXPIRED(0xa3, Kind.PIN_REFUSED),
        PIN_LOCKED(0xa4, Kind.OTHER),
        SESSION_CLOSED(0xb0, Kind.SESSION_LOST),
        SESSION_COUNT(0xb1, Kind.OTHER),
        SESSION_HANDLE_INVALID(0xb3, Kind.SESSION_LOST),
        TOKEN_NOT_PRESENT(0xe0, Kind.SESSION_LOST),
        TOKEN_NOT_RECOGNIZED(0xe1, Kind.OTHER),
        USER_ALREADY_LOGGED_IN(0x100, Kind.OTHER),
        USER_NOT_LOGGED_IN(0x101, Kind.SESSION_LOST),
        USER_PIN_NOT_INITIALIZED(0x102, Kind.OTHER),
        CRYPTOKI_NOT_INITIALIZED(0x190, Kind.SESSION_LOST),
        CRYPTOKI_ALREADY_INITIALIZED(0x191, Kind.OTHER),
        FUNCTION_REJECTED(0x200, Kind.OTHER),
        TOKEN_RESOURCE_EXCEEDED(0x201, Kind.TOO_LONG);

        private final int value;
        private final Kind kind;

        Result(int value, Kind kind) {
            this.value = value;
            this.kind = kind;
        }

        private static Optional<Result> of(int value) {
            return Stream.of(values()).filter(result -> result.value == value).findFirst();
        }
    }

    private final int value;

    CryptokiException(String function, int value) {
        super(function + " gave "
                + Result.of(value).map(known -> "CKR_" + known).orElse("0x" + Integer.toHexString(value)));
        this.value = value;
    }

    Kind kind() {
        return Result.of(value).map(known -> known.kind).orElse(Kind.OTHER);
    }

    boolean is(Result result) {
        return value == result.value;
    }
}
