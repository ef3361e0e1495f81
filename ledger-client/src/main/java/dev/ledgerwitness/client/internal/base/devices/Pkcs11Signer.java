package dev.ledgerwitness.client.internal.base.devices;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.ExternalSigner;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import java.util.Deque;
import java.util.function.Function;

/**
 * An Ed25519 key in a PKCS#11 token. Sessions are kept between signatures, and one that has failed is never used again.
 * Each caller takes a session of its own, so a call that never returns holds up no later one. Thread-safe.
 */
final class Pkcs11Signer implements ExternalSigner {
    static final String SHORTER =
            "a manifest grows with the number of files, so sign an archive of them, or use a key that is kept elsewhere";

    /** Statements and checkpoints are usually shorter than this, and manifests longer. */
    private static final int SHORT_MESSAGE = 1024;

    private final Deque<Pkcs11Session> idle;
    private final Pkcs11Module module;
    private final Pkcs11Uri uri;
    private final DeviceAccess access;
    private final PublicKey publicKey;

    private Pkcs11Signer(Pkcs11Uri uri, DeviceAccess access) {
        this.module = Pkcs11Module.of(uri, access);
        this.idle = module.idleSessions(uri);
        this.uri = uri;
        this.access = access;
        this.publicKey = withSession(session -> session.publicKey(access));
    }

    static Pkcs11Signer open(Pkcs11Uri uri, DeviceAccess access) {
        try {
            return new Pkcs11Signer(uri, access);
        } catch (CryptokiException e) {
            throw unavailable(e, "");
        }
    }

    @Override
    public PublicKey publicKey() {
        return publicKey;
    }

    @Override
    public Signature sign(byte[] message) {
        try {
            return withSession(session -> session.sign(publicKey, message, access));
        } catch (CryptokiException e) {
            throw switch (e.kind()) {
                case TOO_LONG ->
                    new LedgerException(
                            Code.TOO_LARGE,
                            "the token cannot sign " + message.length + " bytes at once (" + e.getMessage() + "); "
                                    + SHORTER,
                            e);
                case UNFIT_KEY ->
                    new LedgerException(
                            Code.UNREADABLE,
                            "the token will not sign with this key (" + e.getMessage()
                                    + "); it must offer CKM_EDDSA, and the key must have CKA_SIGN",
                            e);
                // Not every token has the grace to say that a message is too long.
                default ->
                    unavailable(
                            e,
                            message.length > SHORT_MESSAGE
                                    ? ". If it is, it may be unable to sign " + message.length + " bytes at once: "
                                            + SHORTER
                                    : "");
            };
        }
    }

    private static LedgerException unavailable(CryptokiException cause, String more) {
        return new LedgerException(
                Code.KEY_UNAVAILABLE,
                "the PKCS#11 token failed (" + cause.getMessage() + "); check that it is connected and set up" + more,
                cause);
    }

    private <T> T withSession(Function<Pkcs11Session, T> work) {
        try {
            return module.use(generation -> inKeptOrNewSession(generation, work));
        } catch (CryptokiException | LedgerException e) {
            boolean deviceFailed = e instanceof CryptokiException failure
                    ? failure.kind() != CryptokiException.Kind.TOO_LONG
                    : e instanceof LedgerException refusal && refusal.code() == Code.KEY_UNAVAILABLE;
            if (deviceFailed) {
                module.reset();
            }
            throw e;
        }
    }

    /** Tokens drop sessions that have been idle, which is no reason to fail. */
    private <T> T inKeptOrNewSession(long generation, Function<Pkcs11Session, T> work) {
        for (Pkcs11Session kept = idle.poll(); kept != null; kept = idle.poll()) {
            if (kept.generation() != generation) {
                continue;
            }
            try {
                return in(kept, work);
            } catch (CryptokiException e) {
                if (e.kind() != CryptokiException.Kind.SESSION_LOST) {
                    throw e;
                }
            }
        }
        return in(new Pkcs11Session(module, generation, uri), work);
    }

    private <T> T in(Pkcs11Session session, Function<Pkcs11Session, T> work) {
        try {
            T result = work.apply(session);
            idle.push(session);
            return result;
        } catch (RuntimeException e) {
            session.close();
            throw e;
        }
    }
}
