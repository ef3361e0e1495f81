package dev.ledgerwitness.client.internal.base.devices;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.LongFunction;
import java.util.stream.Collectors;

/** A vendor's library. Its state belongs to the whole process, so all keys share one of these for each file. Thread-safe. */
final class Pkcs11Module {
    private static final String VARIABLE = "LEDGER_PKCS11_MODULE";
    private static final Map<Path, Pkcs11Module> LOADED = new ConcurrentHashMap<>();

    private final Cryptoki api;
    private final Map<List<String>, TokenLogin> logins = new ConcurrentHashMap<>();
    private final Map<Pkcs11Uri, Deque<Pkcs11Session>> idle = new ConcurrentHashMap<>();

    /** Shared by all who are inside the library, so that it is never finalized beneath them. */
    private final ReadWriteLock inUse = new ReentrantReadWriteLock();

    private boolean initialized;
    private long generation;

    private Pkcs11Module(Cryptoki api) {
        this.api = api;
    }

    static Pkcs11Module of(Pkcs11Uri uri, DeviceAccess access) {
        Path file = uri.module()
                .or(() -> access.variables().apply(VARIABLE).map(path -> AbsolutePaths.parse(VARIABLE, path)))
                .orElseThrow(() -> new LedgerException(
                        Code.BAD_USAGE,
                        "no PKCS#11 module is named; end the key's URI in ?module-path=/path/to/the/library.so, or set "
                                + VARIABLE));
        try {
            Path real = file.toRealPath();
            JnaLoader.load(access.folder());
            return LOADED.computeIfAbsent(real, key -> new Pkcs11Module(new Cryptoki(file)));
        } catch (IOException e) {
            throw InputFiles.failure("load the PKCS#11 module", file, e);
        } catch (UnsatisfiedLinkError | CryptokiException e) {
            // JNA's message opens with a heading, and the system's own reason comes next.
            String reason = String.valueOf(e.getMessage()).lines().limit(2).reduce("", (first, second) -> second);
            throw new LedgerException(
                    Code.UNREADABLE,
                    "cannot load " + InputFiles.show(file) + " as a PKCS#11 module (" + Text.printable(reason)
                            + "); name the vendor's library for this machine",
                    e);
        }
    }

    /** Runs work that calls the library. It is given the generation: a handle from an earlier one must not be used. */
    <T> T use(LongFunction<T> work) {
        inUse.readLock().lock();
        try {
            return work.apply(initialize());
        } finally {
            inUse.readLock().unlock();
        }
    }

    private synchronized long initialize() {
        if (!initialized) {
            api.initialize();
            initialized = true;
            generation++;
        }
        return generation;
    }

    /** Starts the library afresh, unless it is in use. Many look for tokens, or connect to them, only at their start. */
    void reset() {
        if (inUse.writeLock().tryLock()) {
            try {
                finish();
            } finally {
                inUse.writeLock().unlock();
            }
        }
    }

    private synchronized void finish() {
        if (initialized) {
            initialized = false;
            api.finish();
        }
    }

    Cryptoki api() {
        return api;
    }

    /** A key's sessions that are not in use. A token has room for few, so opening the key again takes no new one. */
    Deque<Pkcs11Session> idleSessions(Pkcs11Uri uri) {
        return idle.computeIfAbsent(uri, key -> new ConcurrentLinkedDeque<>());
    }

    TokenLogin login(Token token) {
        return logins.computeIfAbsent(token.identity(), identity -> new TokenLogin(api));
    }

    /** The one token that the URI names. Several are refused, so that no PIN is tried on a token that it is not for. */
    Token token(Pkcs11Uri uri) {
        List<Token> present = api.slots().stream()
                .flatMap(slot -> describe(slot).stream())
                .filter(token -> token.has(Token.Flag.TOKEN_INITIALIZED))
                .toList();
        List<Token> matching = present.stream()
                .filter(token -> uri.matches(token.attributes()))
                .toList();
        if (matching.isEmpty()) {
            throw new LedgerException(
                    Code.KEY_UNAVAILABLE,
                    present.isEmpty()
                            ? "the PKCS#11 module " + Text.printable(api.toString())
                                    + " finds no token; connect it, or check the module's own settings"
                            : "no token matches the key's URI; connect it, or name one of " + list(present));
        }
        if (matching.size() > 1) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the key's URI matches several tokens; add token= or serial= to name one of " + list(matching));
        }
        return matching.get(0);
    }

    /** Empty for a card that has just been pulled, or is of a kind that the module does not know. */
    private Optional<Token> describe(long slot) {
        try {
            return Optional.of(api.token(slot));
        } catch (CryptokiException e) {
            if (e.is(CryptokiException.Result.TOKEN_NOT_PRESENT)
                    || e.is(CryptokiException.Result.TOKEN_NOT_RECOGNIZED)) {
                return Optional.empty();
            }
            throw e;
        }
    }

    private static String list(List<Token> tokens) {
        return tokens.stream()
                .map(token -> Text.quote(token.attribute("token")) + " (serial "
                        + Text.printable(token.attribute("serial")) + ")")
                .collect(Collectors.joining(", "));
    }
}
