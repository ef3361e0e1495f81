package dev.ledgerwitness.client.internal.base.devices;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Logs in to one token, for all of its keys in this process. A token locks after a few wrong PINs, so a PIN that it has
 * refused is never sent again, and its last try is kept for a person.
 */
final class TokenLogin {
    private static final long CKU_USER = 1;
    private static final long CKU_CONTEXT_SPECIFIC = 2;

    private final Cryptoki api;

    /** The PINs that were refused since the last login, each with what was said about it. */
    private final Map<String, LedgerException> refused = new HashMap<>();

    /** Kept, since nobody is at the terminal when a server has to log in again. */
    private Optional<String> typed = Optional.empty();

    private Optional<String> accepted = Optional.empty();

    TokenLogin(Cryptoki api) {
        this.api = api;
    }

    /** A login holds for all of a token's sessions, so there may be nothing to do. */
    synchronized void ensure(Token token, long session, PinSource source, DeviceAccess access) {
        if (token.has(Token.Flag.LOGIN_REQUIRED) && !api.isLoggedIn(session)) {
            login(api.token(token.slot()), session, CKU_USER, source, access);
        }
    }

    /** For a key that wants the PIN again with each signature. */
    synchronized void confirm(Token token, long session, PinSource source, DeviceAccess access) {
        login(api.token(token.slot()), session, CKU_CONTEXT_SPECIFIC, source, access);
    }

    private void login(Token token, long session, long userType, PinSource source, DeviceAccess access) {
        if (token.has(Token.Flag.USER_PIN_LOCKED)) {
            throw new PinRefusal("the PIN of " + token + " is locked; have its security officer reset it");
        }
        Optional<String> given = source.read(access);
        if (given.isEmpty() && token.has(Token.Flag.PROTECTED_AUTHENTICATION_PATH)) {
            loginOnKeypad(token, session, userType);
            return;
        }
        Optional<String> known = given.or(() -> typed);
        if (known.isPresent()) {
            requireSafeToTry(token, known.get());
        }
        String pin = known.orElseGet(() -> ask(token, source, access));
        try {
            api.login(session, userType, pin.getBytes(UTF_8));
            refused.clear();
            accepted = Optional.of(pin);
        } catch (CryptokiException e) {
            if (e.is(CryptokiException.Result.USER_ALREADY_LOGGED_IN)) {
                return;
            }
            if (mayHaveCostATry(e, pin)) {
                LedgerException reason = given.isPresent()
                        ? new PinRefusal(refusal(token, "in " + source.place(), e))
                        : new LedgerException(Code.UNREADABLE, refusal(token, "that was typed", e));
                refused.put(pin, reason);
                throw reason;
            }
            if (e.kind() == CryptokiException.Kind.OTHER) {
                // The token's PIN may have been changed since, so this one has had the benefit of the doubt.
                accepted = Optional.empty();
            }
            throw e;
        }
    }

    private void loginOnKeypad(Token token, long session, long userType) {
        try {
            api.login(session, userType, null);
        } catch (CryptokiException e) {
            if (e.kind() == CryptokiException.Kind.PIN_REFUSED) {
                throw new LedgerException(Code.UNREADABLE, refusal(token, "that was typed on it", e));
            } else if (!e.is(CryptokiException.Result.USER_ALREADY_LOGGED_IN)) {
                throw e;
            }
        }
    }

    private static String refusal(Token token, String which, CryptokiException failure) {
        return token + " refused the PIN " + which + " (" + failure.getMessage()
                + "); correct it before another try, since a few wrong ones lock a token"
                + (failure.kind() == CryptokiException.Kind.PIN_REFUSED
                        ? ""
                        : ". If it is right, check the token and start again");
    }

    /** Some tokens answer a wrong PIN with a general error. That is put down to the device only if the PIN has worked. */
    private boolean mayHaveCostATry(CryptokiException failure, String pin) {
        boolean vague =
                failure.kind() == CryptokiException.Kind.OTHER || failure.is(CryptokiException.Result.DEVICE_ERROR);
        return failure.kind() == CryptokiException.Kind.PIN_REFUSED || (vague && !accepted.equals(Optional.of(pin)));
    }

    private void requireSafeToTry(Token token, String pin) {
        LedgerException earlier = refused.get(pin);
        if (earlier != null) {
            throw earlier;
        }
        if (token.has(Token.Flag.USER_PIN_FINAL_TRY)) {
            throw new PinRefusal(
                    "one more wrong PIN would lock " + token + ", so none was tried; log in to it once by hand, as with"
                            + " pkcs11-tool --login --list-objects");
        }
    }

    private String ask(Token token, PinSource source, DeviceAccess access) {
        String warning = token.has(Token.Flag.USER_PIN_FINAL_TRY) ? " (a wrong one will lock it)" : "";
        typed = access.prompt().apply("PIN for " + token + warning + ": ").filter(pin -> !pin.isEmpty());
        return typed.orElseThrow(() -> new LedgerException(
                Code.BAD_USAGE,
                token + " needs a PIN; set " + source.place()
                        + ", add pin-source=file:PATH to the key's URI, or type it in a terminal"));
    }
}
