package dev.ledgerwitness.client.internal.base.devices;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A session with the token of one key. For one thread at a time, inside {@link Pkcs11Module#use}. */
final class Pkcs11Session {
    private static final long CKA_CLASS = 0;
    private static final long CKA_LABEL = 3;
    private static final long CKA_KEY_TYPE = 0x100;
    private static final long CKA_ID = 0x102;
    private static final long CKA_EC_POINT = 0x181;
    private static final long CKA_ALWAYS_AUTHENTICATE = 0x202;
    private static final long CKO_PUBLIC_KEY = 2;
    private static final long CKO_PRIVATE_KEY = 3;
    private static final long CKK_EC_EDWARDS = 0x40;

    /** PKCS#11 3.1 gives a point as its bare bytes. 3.0 said DER, which tokens took for an octet string or a bit string. */
    private static final List<String> POINT_PREFIXES = List.of("", "0420", "032100");

    private record PrivateKey(long handle, boolean alwaysAuthenticates) {}

    private final Cryptoki api;
    private final Pkcs11Uri uri;
    private final Token token;
    private final TokenLogin login;
    private final long generation;
    private final long handle;

    private @Nullable PrivateKey privateKey;

    Pkcs11Session(Pkcs11Module module, long generation, Pkcs11Uri uri) {
        this.api = module.api();
        this.uri = uri;
        this.token = module.token(uri);
        this.login = module.login(token);
        this.generation = generation;
        this.handle = api.openSession(token.slot());
    }

    long generation() {
        return generation;
    }

    /** Logs in only if the token hides the public key until then. */
    PublicKey publicKey(DeviceAccess access) {
        long object = named(CKO_PUBLIC_KEY).orElseGet(() -> afterLogin(CKO_PUBLIC_KEY, CKO_PRIVATE_KEY, access));
        return point(api.attribute(handle, object, CKA_EC_POINT))
                .orElseThrow(() -> new LedgerException(
                        Code.UNREADABLE,
                        "the key in " + token + " is not an Ed25519 key; make one on the curve edwards25519"));
    }

    static Optional<PublicKey> point(byte[] encoded) {
        int start = encoded.length - PublicKey.LENGTH;
        return start >= 0 && POINT_PREFIXES.contains(HexFormat.of().formatHex(encoded, 0, start))
                ? Optional.of(PublicKey.fromBytes(Arrays.copyOfRange(encoded, start, encoded.length)))
                : Optional.empty();
    }

    Signature sign(PublicKey expected, byte[] message, DeviceAccess access) {
        if (privateKey == null) {
            if (!publicKey(access).equals(expected)) {
                throw new LedgerException(
                        Code.KEY_UNAVAILABLE,
                        token + " now holds another key under that name; put the key " + expected.fingerprint()
                                + " back");
            }
            long object = afterLogin(CKO_PRIVATE_KEY, CKO_PUBLIC_KEY, access);
            byte[] always = api.attribute(handle, object, CKA_ALWAYS_AUTHENTICATE);
            privateKey = new PrivateKey(object, always.length == 1 && always[0] != 0);
        }
        PrivateKey key = privateKey;
        api.beginSigning(handle, key.handle());
        if (key.alwaysAuthenticates()) {
            login.confirm(token, handle, uri.pin(), access);
        }
        Signature signature = Signature.fromBytes(api.sign(handle, message));
        if (!expected.verifiesStrictly(message, signature)) {
            // The caller refuses it. A token that has restarted may have given the handle to another key.
            privateKey = null;
        }
        return signature;
    }

    /** The halves of a pair share an id, but may differ in their labels. So one can be found through the other. */
    private long afterLogin(long half, long otherHalf, DeviceAccess access) {
        login.ensure(token, handle, uri.pin(), access);
        return named(half)
                .or(() -> named(otherHalf)
                        .map(other -> api.attribute(handle, other, CKA_ID))
                        .filter(id -> id.length > 0)
                        .flatMap(id -> find(half, Map.of(CKA_ID, id))))
                .orElseThrow(() -> new LedgerException(
                        Code.KEY_UNAVAILABLE,
                        token + " has no " + (half == CKO_PUBLIC_KEY ? "public" : "private")
                                + " Ed25519 key that matches the URI" + alternatives(half)));
    }

    private String alternatives(long half) {
        List<Long> all = search(half, Map.of());
        return all.isEmpty() ? "; make a key pair in it, and keep both halves there" : "; name one of " + list(all);
    }

    private Optional<Long> named(long half) {
        Map<Long, byte[]> name = new HashMap<>();
        uri.label().ifPresent(label -> name.put(CKA_LABEL, label.getBytes(UTF_8)));
        uri.id().ifPresent(id -> name.put(CKA_ID, HexFormat.of().parseHex(id)));
        return find(half, name);
    }

    private Optional<Long> find(long half, Map<Long, byte[]> name) {
        List<Long> found = search(half, name);
        if (found.size() > 1) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the URI matches several keys in " + token + "; add object= or id= to name one of " + list(found));
        }
        return found.stream().findFirst();
    }

    private List<Long> search(long half, Map<Long, byte[]> name) {
        Map<Long, byte[]> template = new TreeMap<>(name);
        template.put(CKA_CLASS, Cryptoki.bytesOf(half));
        template.put(CKA_KEY_TYPE, Cryptoki.bytesOf(CKK_EC_EDWARDS));
        return api.find(handle, template);
    }

    private String list(List<Long> objects) {
        return objects.stream()
                .map(object -> Text.quote(new String(api.attribute(handle, object, CKA_LABEL), UTF_8)) + " (id="
                        + HexFormat.of().withPrefix("%").formatHex(api.attribute(handle, object, CKA_ID)) + ")")
                .sorted()
                .collect(Collectors.joining(", "));
    }

    void close() {
        api.closeSession(handle);
    }
}
