package dev.ledgerwitness.server.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.devices.DeviceAccess;
import dev.ledgerwitness.client.internal.base.devices.DeviceKey;
import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyReferences;
import dev.ledgerwitness.client.internal.base.keyfiles.Passphrases;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSigner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The keys that the log signs with: where they are, and making, loading and replacing them.
 *
 * @param outsideLogs keys that the operator supplies, in place of {@code keys/log.key}
 * @param timeout how long a device that holds a key may take over a request
 */
public record LogKeys(
        DataDirectory data,
        List<KeyLocation> outsideLogs,
        List<KeyLocation> outsideWitnesses,
        boolean mlDsa,
        Duration timeout) {
    /** What a key is for. Each has a file, and a second one during a replacement. */
    public enum Role {
        LOG("log"),
        WITNESS("witness"),
        ML_DSA("witness-ml-dsa");

        private final String stem;

        Role(String stem) {
            this.stem = stem;
        }
    }

    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(5);

    private static final int MAX_BYTES = 1 << 20;

    private static final SecureRandom RANDOM = new SecureRandom();

    /** The keys in a data directory, for a caller that has no settings. */
    public LogKeys(DataDirectory data) {
        this(data, List.of(), List.of(), false, DEFAULT_TIMEOUT);
    }

    public static String randomOrigin() {
        return "localhost/ledger-" + HexFormat.of().toHexDigits(RANDOM.nextInt());
    }

    public KeyHistory history() {
        return new KeyHistory(data);
    }

    public boolean areFromOutside() {
        return !outsideLogs.isEmpty();
    }

    /** Makes the keys that are neither there nor supplied. */
    public void generateMissing() {
        for (Role role : List.of(Role.LOG, Role.WITNESS)) {
            if (!areFromOutside() && Files.notExists(current(role))) {
                generate(role, current(role));
            }
        }
        enableMlDsa();
    }

    /** Makes the ML-DSA-44 key on the first start that asks for one. */
    public void enableMlDsa() {
        if (mlDsa && Files.notExists(current(Role.ML_DSA))) {
            generate(Role.ML_DSA, current(Role.ML_DSA));
        }
    }

    /** A key file that {@link #signers} needs, and that is not there. */
    public Optional<Path> missingFile() {
        return locations()
                .flatMap(location -> location instanceof KeyLocation.InFile in ? Stream.of(in.file()) : Stream.empty())
                .filter(Files::notExists)
                .findFirst();
    }

    /** Returns once each key in a device has signed, and tells {@code waiting} what it waits for. */
    public void awaitDevices(Consumer<String> waiting) throws InterruptedException {
        for (KeyLocation location : locations().toList()) {
            Optional<DeviceKey> device = location.device();
            if (device.isPresent()) {
                device.get().await(access(), waiting);
            }
        }
    }

    private DeviceAccess access() {
        return new DeviceAccess(
                name -> Optional.ofNullable(System.getenv(name)).filter(value -> !value.isBlank()),
                Passphrases::askTerminal,
                timeout,
                data.root());
    }

    public Signers signers(String origin) {
        Signers signers = new Signers(
                signers(Role.LOG, origin),
                Stream.concat(signers(Role.WITNESS, origin).stream(), signers(Role.ML_DSA, origin).stream())
                        .toList());
        if (signers.keys().stream().map(NoteKey::fingerprint).distinct().count()
                < signers.keys().size()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "one key is given twice; the log key and the witness key must each be a key of its own");
        }
        return signers;
    }

    private List<NoteSigner> signers(Role role, String origin) {
        return locations(role).stream()
                .map(location -> load(role, origin, location))
                .toList();
    }

    private Stream<KeyLocation> locations() {
        return Stream.of(Role.values()).flatMap(role -> locations(role).stream());
    }

    private List<KeyLocation> locations(Role role) {
        if (role == Role.ML_DSA && !mlDsa) {
            return List.of();
        }
        return role != Role.ML_DSA && areFromOutside()
                ? (role == Role.LOG ? outsideLogs : outsideWitnesses)
                : Stream.concat(Stream.of(current(role)), Stream.of(next(role)).filter(Files::exists))
                        .<KeyLocation>map(KeyLocation.InFile::new)
                        .toList();
    }

    private NoteSigner load(Role role, String origin, KeyLocation location) {
        return switch (role) {
            case LOG -> NoteSigner.log(origin, location.open(access()));
            case WITNESS -> NoteSigner.witness(origin + "/witness", location.open(access()));
            case ML_DSA ->
                InputFiles.parse(
                        ((KeyLocation.InFile) location).file(),
                        MAX_BYTES,
                        text -> NoteSigner.mlDsaWitness(
                                origin + "/witness",
                                Encodings.exactly(
                                        SigningKey.SEED_LENGTH,
                                        Encodings.fromBase64(Text.decode(text).strip()),
                                        "an ML-DSA-44 seed")));
        };
    }

    private static void generate(Role role, Path file) {
        SigningKey key = SigningKey.generate(RANDOM);
        DurableFiles.createSecret(
                file,
                role == Role.ML_DSA
                        ? (Encodings.base64(key.exposeSecretSeed()) + "\n").getBytes(UTF_8)
                        : KeyFiles.encodePrivate(key));
    }

    /** Makes these keys' successors, unless they have them. Both sign from the next start. */
    public void beginReplacing(List<Role> roles) {
        List<Role> lacking =
                roles.stream().filter(role -> Files.notExists(next(role))).toList();
        for (Role role : lacking) {
            if (new KeyLocation.InFile(current(role)).device().isPresent()) {
                throw new LedgerException(
                        Code.BAD_USAGE,
                        "the " + role.stem + " key is in a device, and a new one made here would be a file; make its"
                                + " successor in a device, and name it with --" + role.stem + "-key");
            }
        }
        lacking.forEach(role -> generate(role, next(role)));
    }

    /** Takes keys in devices as successors. Each is tried first, since one that cannot sign would hold up the log. */
    public void beginReplacing(Map<Role, DeviceKey> successors, String origin) {
        Set<Hash> taken = signers(origin).keys().stream()
                .map(NoteKey::fingerprint)
                .collect(Collectors.toCollection(HashSet::new));
        Map<Role, DeviceKey> lacking = new HashMap<>(successors);
        lacking.keySet()
                .removeIf(role ->
                        new KeyLocation.InFile(next(role)).device().equals(Optional.ofNullable(successors.get(role))));
        lacking.forEach((role, device) -> {
            if (Files.exists(next(role))) {
                throw new LedgerException(
                        Code.BAD_USAGE,
                        "the " + role.stem + " key has a successor already, in " + InputFiles.show(next(role))
                                + "; finish that replacement first, or delete the file if its key has never signed");
            }
            SigningKey key = device.openAndTry(access());
            if (!taken.add(key.publicKey().fingerprint())) {
                throw new LedgerException(
                        Code.BAD_USAGE, "the log has the key " + device + " already; each successor must be a new key");
            }
        });
        lacking.forEach((role, device) -> KeyReferences.write(next(role), device.reference()));
    }

    /** Moves each successor over the old key, once all of them have signed. */
    public void finishReplacing(String origin) {
        List<Role> roles = Arrays.stream(Role.values())
                .filter(role -> Files.exists(next(role)))
                .toList();
        if (roles.isEmpty()) {
            throw new LedgerException(
                    Code.BAD_USAGE, "no key is being replaced; begin with `ledger-server keys replace`");
        }
        for (Role role : roles) {
            if ((role != Role.ML_DSA || mlDsa)
                    && !history()
                            .recorded()
                            .contains(load(role, origin, new KeyLocation.InFile(next(role)))
                                    .key())) {
                throw new LedgerException(
                        Code.BAD_USAGE,
                        "the new key " + InputFiles.show(next(role))
                                + " has not signed yet; restart the log, and let its clients move to the new policy first");
            }
        }
        try {
            for (Role role : roles) {
                Files.move(next(role), current(role), StandardCopyOption.ATOMIC_MOVE);
            }
            DurableFiles.syncDirectory(data.keys());
        } catch (IOException e) {
            throw InputFiles.failure("replace a key in", data.keys(), e);
        }
    }

    private Path current(Role role) {
        return data.keys().resolve(role.stem + ".key");
    }

    private Path next(Role role) {
        return data.keys().resolve(role.stem + ".next.key");
    }
}
