package dev.ledgerwitness.client.internal.keys.store;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.devices.DeviceAccess;
import dev.ledgerwitness.client.internal.base.devices.DeviceKey;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.ClaimFile;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyMaterial;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyReferences;
import dev.ledgerwitness.client.internal.base.keyfiles.KeySource;
import dev.ledgerwitness.client.internal.base.keyfiles.Passphrases;
import dev.ledgerwitness.client.internal.base.keyfiles.Pkcs8;
import dev.ledgerwitness.client.internal.base.text.Secrets;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds, unlocks and imports the user's keys. A <em>ref</em> is {@code env:NAME}, an id in the {@link KeyFolder}, a
 * reference to a key in a device, or a file, in that order. Not thread-safe.
 */
public final class KeyStore {
    private static final String ENV = "env:";

    /** Long enough to touch a token, or to approve a request in a password manager. */
    private static final Duration DEVICE_TIMEOUT = Duration.ofMinutes(1);

    private final CommandContext context;
    private final Passphrases.Prompt prompt;
    private final KeyFolder folder;
    private final Passphrases passphrases;

    // Each ref is read and unlocked once: a pipe cannot be read again, and nobody wants to be asked twice.
    private final Map<String, KeySource> sources = new HashMap<>();
    private final Map<String, NamedKey> unlocked = new HashMap<>();

    KeyStore(CommandContext context, Passphrases.Prompt prompt) {
        this.context = context;
        this.prompt = prompt;
        this.folder = new KeyFolder(context.home().resolve("keys"));
        this.passphrases = new Passphrases(context.env(Passphrases.VARIABLE), prompt);
    }

    public static KeyStore of(CommandContext context) {
        return new KeyStore(context, context.in().equals(System.in) ? Passphrases::askTerminal : q -> Optional.empty());
    }

    public KeyFolder folder() {
        return folder;
    }

    /** Whether the ref is an id in the store. */
    public boolean contains(String ref) {
        return folder.contains(ref);
    }

    /** As {@link KeyFolder#idOf}. */
    public Optional<String> idOf(Hash fingerprint) {
        return folder.idOf(fingerprint);
    }

    /** A stored key's public half, with no passphrase. */
    public PublicKey storedPublicKey(String id) {
        return folder.publicKey(id).orElseGet(() -> signingKey(id).key().publicKey());
    }

    /** The reference that the ref is or stands for, if its key is in a device. */
    public Optional<String> device(String ref) {
        Optional<String> reference = contains(ref)
                ? folder.reference(ref)
                : KeyReferences.isReference(ref) ? Optional.of(ref) : Optional.empty();
        if (reference.isEmpty()) {
            return reference;
        }
        // It is checked before anyone shows it, since it could have a PIN in it.
        DeviceKey key = new DeviceKey(reference.get());
        // A wildcard in a shell would let whoever named that file choose a library to load.
        if (!contains(ref) && isEntry(ref)) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    key + " is also the name of a file, so it is not followed to a device; to read that file, put ./"
                            + " before its name");
        }
        return Optional.of(key.reference());
    }

    private boolean isEntry(String name) {
        try {
            return Files.exists(context.path(name), LinkOption.NOFOLLOW_LINKS);
        } catch (FormatException notAPath) {
            return false;
        }
    }

    public NamedKey signingKey(String ref) {
        return unlocked.computeIfAbsent(ref, this::unlock);
    }

    private NamedKey unlock(String ref) {
        Optional<String> device = device(ref);
        if (device.isPresent()) {
            return connect(ref, new DeviceKey(device.get()));
        }
        KeySource source = source(ref);
        if (source.material() instanceof KeyMaterial.Bare bare) {
            bare.asPublic().flatMap(key -> idOf(key.fingerprint())).ifPresent(id -> {
                throw new FormatException(
                        source.place() + " holds the public key of " + id + ", and this needs the private key");
            });
        }
        SigningKey key = source.signingKey(passphrases, context.console()::warn);
        folder.requireHalf(ref, key.publicKey(), source.place());
        return new NamedKey(idFor(ref, key.publicKey()), key);
    }

    private NamedKey connect(String ref, DeviceKey device) {
        SigningKey key = device.open(new DeviceAccess(context::env, prompt::ask, DEVICE_TIMEOUT, context.home()));
        PublicKey half = key.publicKey();
        folder.requireHalf(ref, half, device.toString());
        return new NamedKey(
                contains(ref)
                        ? ref
                        : idOr(idOf(half.fingerprint()).or(device::label).orElse(""), half),
                key);
    }

    /** Needs no passphrase, and no private key, where a {@code .pub} file lies beside it. */
    public NamedPublicKey publicKey(String ref) {
        NamedKey open = unlocked.get(ref);
        if (open != null) {
            return new NamedPublicKey(open.id(), open.key().publicKey());
        }
        if (contains(ref) && Files.exists(folder.publicFile(ref))) {
            return new NamedPublicKey(ref, storedPublicKey(ref));
        }
        if (device(ref).isPresent()) {
            NamedKey held = signingKey(ref);
            return new NamedPublicKey(held.id(), held.key().publicKey());
        }
        PublicKey key = source(ref)
                .publicOnly()
                .or(() -> withoutUnlocking(ref))
                .orElseGet(() -> signingKey(ref).key().publicKey());
        return new NamedPublicKey(claim(ref).map(file -> file.claim().kid()).orElseGet(() -> idFor(ref, key)), key);
    }

    private Optional<PublicKey> withoutUnlocking(String ref) {
        if (!(source(ref).material() instanceof KeyMaterial.Locked locked)) {
            return Optional.empty();
        }
        if (locked.publicKey().isPresent() || ref.startsWith(ENV) || contains(ref)) {
            return locked.publicKey();
        }
        return Optional.of(context.path(ref.replaceFirst("\\.key$", "") + KeyFolder.PUBLIC))
                .filter(Files::exists)
                .map(KeyFiles::readPublic);
    }

    /** The private key files that are known here: the ref's, if it names a file, and the store's. */
    public List<Path> privateFiles(String ref) {
        Stream<Path> named = ref.startsWith(ENV) || contains(ref) || KeyReferences.isReference(ref)
                ? Stream.empty()
                : Stream.of(context.path(ref));
        return Stream.concat(named, folder.secretFiles().stream())
                .filter(Files::isRegularFile)
                .toList();
    }

    /** Present if the ref is what {@code ledger key claim} wrote. */
    public Optional<ClaimFile> claim(String ref) {
        return device(ref).isEmpty() && source(ref).material() instanceof KeyMaterial.Claim claim
                ? Optional.of(claim.file())
                : Optional.empty();
    }

    private KeySource source(String ref) {
        return sources.computeIfAbsent(ref, this::load);
    }

    private KeySource load(String ref) {
        if (ref.startsWith(ENV)) {
            String name = ref.substring(ENV.length());
            String value = context.env(name)
                    .orElseThrow(() -> new LedgerException(
                            Code.UNREADABLE,
                            "the variable " + Secrets.quote(name) + " is not set, or is empty;"
                                    + " env: takes the name of a variable that holds the key"));
            return KeySource.variable(Text.printable(name), value);
        }
        if (contains(ref)) {
            return KeySource.read(
                    Files.exists(folder.privateFile(ref)) ? folder.privateFile(ref) : folder.publicFile(ref));
        }
        if (!isFile(ref)) {
            throw new LedgerException(
                    Code.UNREADABLE,
                    "the key " + Secrets.quote(ref) + " is neither a file nor an id in "
                            + InputFiles.show(folder.path())
                            + (Secrets.mayBeSecret(ref)
                                    ? "; to give a key itself, put it in a variable and pass env:NAME"
                                    : "; ledger key list shows the ids"));
        }
        return KeySource.read(context.path(ref));
    }

    private boolean isFile(String ref) {
        try {
            Path file = context.path(ref);
            return Secrets.mayBeSecret(ref) ? Files.exists(file) : !Files.notExists(file);
        } catch (FormatException e) {
            return false;
        }
    }

    /** A file's name without its ending, or a variable's name unless the store has that key. */
    private String idFor(String ref, PublicKey key) {
        if (contains(ref)) {
            return ref;
        }
        String name = ref.startsWith(ENV)
                ? idOf(key.fingerprint()).orElse(ref.substring(ENV.length()))
                : String.valueOf(context.path(ref).getFileName())
                        .replaceFirst("(\\.(private|public))?(\\.(key|pub|pem|der|seed|b64|txt))?$", "");
        return idOr(name, key);
    }

    private static String idOr(String name, PublicKey key) {
        return KeyFolder.isId(name) ? name : "key-" + key.fingerprint().hex().substring(0, 12);
    }

    /** Makes and stores a key, encrypted if the environment has a passphrase. Never overwrites. */
    public NamedKey generate(String id) {
        return add(id, SigningKey.generate(new SecureRandom()), false);
    }

    /** Stores a key. With {@code encrypt}, asks for a passphrase if the environment has none. Never overwrites. */
    public NamedKey add(String id, SigningKey key, boolean encrypt) {
        folder.requireFree(id);
        byte[] content = passphrases
                .forNewKey(encrypt)
                .map(passphrase -> Pkcs8.encrypt(key, passphrase))
                .orElseGet(() -> KeyFiles.encodePrivate(key));
        folder.writeSecret(id, content, key.publicKey());
        NamedKey added = new NamedKey(id, key);
        unlocked.put(id, added);
        return added;
    }

    /** Stores a copy of a key, or a reference to one in a device. One that was encrypted stays so. Gives the public half. */
    public PublicKey importKey(String id, String ref, boolean encrypt) {
        folder.requireFree(id);
        Optional<String> device = device(ref);
        if (device.isPresent()) {
            if (encrypt) {
                throw new LedgerException(
                        Code.BAD_USAGE,
                        "the key stays in its device, so there is nothing to encrypt; leave out --encrypt");
            }
            PublicKey key = signingKey(ref).key().publicKey();
            folder.writeReference(id, device.get(), key);
            return key;
        }
        KeySource source = source(ref);
        if (source.isPublic()) {
            return importPublic(id, ref);
        }
        return add(id, signingKey(ref).key(), encrypt || source.material() instanceof KeyMaterial.Locked)
                .key()
                .publicKey();
    }

    /** Stores only the public half of a key. */
    public PublicKey importPublic(String id, String ref) {
        folder.requireFree(id);
        PublicKey key = publicKey(ref).key();
        folder.writePublic(id, key);
        return key;
    }
}
