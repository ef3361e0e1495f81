package dev.ledgerwitness.server.internal.data;

import dev.ledgerwitness.client.internal.base.devices.DeviceAccess;
import dev.ledgerwitness.client.internal.base.devices.DeviceKey;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyReferences;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.nio.file.Path;
import java.util.Optional;

/** Where one of the log's Ed25519 keys is kept. Its string form is what a setting would say. */
public sealed interface KeyLocation {
    /** The device that holds the key, if one does. */
    Optional<DeviceKey> device();

    SigningKey open(DeviceAccess access);

    /** A file with a private key, or with a reference to one in a device. */
    record InFile(Path file) implements KeyLocation {
        @Override
        public Optional<DeviceKey> device() {
            Optional<String> reference = KeyReferences.read(file);
            try {
                return reference.isPresent() ? Optional.of(new DeviceKey(reference.get())) : Optional.empty();
            } catch (FormatException e) {
                throw e.at(InputFiles.show(file));
            }
        }

        @Override
        public SigningKey open(DeviceAccess access) {
            Optional<DeviceKey> device = device();
            return device.isPresent() ? device.get().open(access) : KeyFiles.readPrivate(file);
        }

        @Override
        public String toString() {
            return file.toString();
        }
    }

    /** A token or an agent. */
    record InDevice(DeviceKey key) implements KeyLocation {
        @Override
        public Optional<DeviceKey> device() {
            return Optional.of(key);
        }

        @Override
        public SigningKey open(DeviceAccess access) {
            return key.open(access);
        }

        @Override
        public String toString() {
            return key.toString();
        }
    }
}
