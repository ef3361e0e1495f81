package dev.ledgerwitness.client.internal.base.devices;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.text.Secrets;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.ExternalSigner;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A reference to a key in a device: {@code pkcs11:...} or {@code ssh-agent:...}. It holds no secret, so it may be shown
 * and saved. It can name a library to load, so it must never be taken from a file that someone else wrote.
 */
public record DeviceKey(String reference) {
    /** Nothing that a key signs for real has this form. */
    private static final String TRIAL = "ledger-witness key trial";

    /** Checks the reference's form, and touches no device. */
    public DeviceKey {
        if (!isPkcs11(reference) && !reference.toLowerCase(Locale.ROOT).startsWith("ssh-agent:")) {
            throw new FormatException("a key in a device is named as pkcs11:URI or ssh-agent:FINGERPRINT");
        }
        Secrets.requireNoPin(reference);
        if (reference.codePoints().anyMatch(Character::isISOControl)) {
            throw new FormatException("a reference to a key in a device must be one line, with no control character");
        }
        Objects.requireNonNull(isPkcs11(reference) ? Pkcs11Uri.parse(reference) : AgentReference.parse(reference));
    }

    private static boolean isPkcs11(String reference) {
        return reference.regionMatches(true, 0, Pkcs11Uri.SCHEME, 0, Pkcs11Uri.SCHEME.length());
    }

    /** The key's name in its device, if the reference gives one. */
    public Optional<String> label() {
        return isPkcs11(reference) ? Pkcs11Uri.parse(reference).label() : Optional.empty();
    }

    /**
     * Reads the public key from the device. The result is thread-safe, and outlives failures: a signature that fails or
     * takes too long throws, and a later one connects afresh.
     */
    public SigningKey open(DeviceAccess access) {
        return open(access, new Watchdog(toString(), access.timeout()));
    }

    /** The same, but it fails unless the key signs now. Showing a key takes less, and usually no PIN. */
    public SigningKey openAndTry(DeviceAccess access) {
        return tried(open(access));
    }

    private static SigningKey tried(SigningKey key) {
        Objects.requireNonNull(key.sign(TRIAL.getBytes(UTF_8)));
        return key;
    }

    /**
     * Returns once the key has signed. While its device is away or refuses the PIN, it tells {@code waiting} so, whenever
     * the reason changes.
     */
    public void await(DeviceAccess access, Consumer<String> waiting) throws InterruptedException {
        Watchdog watchdog = new Watchdog(toString(), access.timeout());
        for (String told = ""; ; Thread.sleep(Watchdog.REST.toMillis())) {
            try {
                tried(open(access, watchdog));
                return;
            } catch (LedgerException e) {
                if (e.code() != Code.KEY_UNAVAILABLE && !(e instanceof PinRefusal)) {
                    throw e;
                }
                if (!told.equals(e.getMessage())) {
                    told = e.getMessage();
                    waiting.accept(told);
                }
            }
        }
    }

    private SigningKey open(DeviceAccess access, Watchdog watchdog) {
        ExternalSigner device = watchdog.run(() -> isPkcs11(reference)
                ? Pkcs11Signer.open(Pkcs11Uri.parse(reference), access.withPrompt(watchdog.untimed(access.prompt())))
                : AgentSigner.open(AgentReference.parse(reference), access));
        return SigningKey.backedBy(new Watched(device, watchdog));
    }

    private record Watched(ExternalSigner device, Watchdog watchdog) implements ExternalSigner {
        @Override
        public PublicKey publicKey() {
            return device.publicKey();
        }

        @Override
        public Signature sign(byte[] message) {
            return watchdog.run(() -> device.sign(message));
        }
    }

    @Override
    public String toString() {
        return Text.printable(reference);
    }
}
