package dev.ledgerwitness.client.internal.base.devices;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.text.Secrets;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Where a PIN comes from, if not from a prompt. It is read at each login, so a running server sees a corrected file. */
sealed interface PinSource {
    PinSource DEFAULT = new Variable(Secrets.PIN_VARIABLE);

    /** The value of {@code pin-source}. RFC 7512 also allows a command to run, which is not supported. */
    static PinSource parse(String text) {
        if (text.matches("env:[A-Z_][A-Z0-9_]*")) {
            return new Variable(text.substring("env:".length()));
        }
        try {
            return new PinFile(
                    AbsolutePaths.parse("pin-source", text.replaceFirst("^file:(//(localhost)?(?=/))?", "")));
        } catch (FormatException e) {
            throw new FormatException("pin-source must be file:PATH with an absolute path, or env:NAME in capitals");
        }
    }

    /** Empty if the user should be asked. */
    Optional<String> read(DeviceAccess access);

    /** For messages. */
    String place();

    /** An environment variable. */
    record Variable(String name) implements PinSource {
        @Override
        public Optional<String> read(DeviceAccess access) {
            // A secret that was loaded from a file often keeps that file's line end.
            return access.variables().apply(name).map(pin -> pin.replaceFirst("[\r\n]+\\z", ""));
        }

        @Override
        public String place() {
            return "the variable " + name;
        }
    }

    /** A file of one line. */
    record PinFile(Path file) implements PinSource {
        private static final int LIMIT = 4096;

        @Override
        public Optional<String> read(DeviceAccess access) {
            List<String> lines = InputFiles.parse(file, LIMIT, Text::decode)
                    .lines()
                    .filter(line -> !Text.trim(line).isEmpty())
                    .toList();
            if (lines.size() != 1) {
                throw new FormatException(place() + " must hold one line, the PIN");
            }
            String pin = lines.get(0);
            // The space may be a slip or a part of the PIN, and a wrong guess would cost one of the token's few tries.
            if (!Text.trim(pin).equals(pin)) {
                throw new FormatException(place() + " has a space before or after the PIN, so it was not tried; remove"
                        + " the space, or if it is part of the PIN, give the PIN with pin-source=env:NAME");
            }
            return Optional.of(pin);
        }

        @Override
        public String place() {
            return InputFiles.show(file);
        }
    }
}
