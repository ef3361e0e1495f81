package dev.ledgerwitness.client.internal.base.keyfiles;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A key's content and where it came from, which settles what 32 unlabelled bytes are. A seed taken for a public key
 * would be published, and a public key taken for a seed would sign with a secret that everyone has.
 *
 * @param place the file or variable, fit for a message
 */
public record KeySource(String place, Label label, KeyMaterial material) {
    static final int LIMIT = 64 << 10;

    /** What the place says about its content. */
    enum Label {
        PUBLIC,
        PRIVATE,
        /** Variables are for secrets, though nothing in one says so. */
        VARIABLE,
        NONE;

        static Label of(Path file) {
            String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
            List<String> words = List.of(name.split("[._ -]", -1));
            if (name.endsWith(".pub")) {
                return PUBLIC;
            }
            boolean saysPublic = words.contains("pub") || words.contains("public") || words.contains("pubkey");
            boolean saysPrivate = words.contains("private") || words.contains("secret") || words.contains("seed");
            if (saysPublic) {
                // A name such as public.key says both.
                return saysPrivate || name.endsWith(".key") ? NONE : PUBLIC;
            }
            return saysPrivate || name.endsWith(".key") ? PRIVATE : NONE;
        }
    }

    public static KeySource read(Path file) {
        return of(file, InputFiles.read(file, LIMIT));
    }

    static KeySource of(Path file, byte[] content) {
        String place = InputFiles.show(file);
        return new KeySource(place, Label.of(file), at(place, () -> KeyParser.parse(content)));
    }

    public static KeySource variable(String name, String value) {
        String place = "the variable " + name;
        return new KeySource(place, Label.VARIABLE, at(place, () -> KeyParser.parse(value)));
    }

    private static <T> T at(String place, Supplier<T> step) {
        try {
            return step.get();
        } catch (FormatException e) {
            throw e.at(place);
        }
    }

    public boolean isPublic() {
        return material instanceof KeyMaterial.Public
                || material instanceof KeyMaterial.Claim
                || (material instanceof KeyMaterial.Bare && label == Label.PUBLIC);
    }

    /** The public key, if that is all that this holds. Empty for a private key. */
    public Optional<PublicKey> publicOnly() {
        if (material instanceof KeyMaterial.Public only) {
            return Optional.of(only.key());
        } else if (material instanceof KeyMaterial.Claim claim) {
            return Optional.of(claim.file().claim().publicKey());
        } else if (material instanceof KeyMaterial.Bare bare && label == Label.PUBLIC) {
            return Optional.of(bare.asPublic()
                    .orElseThrow(() -> new FormatException(place + " is named as a public key but is not a valid one;"
                            + " if it is a private seed, keep it secret and end its name in .key")));
        } else if (material instanceof KeyMaterial.Bare bare
                && label == Label.NONE
                && bare.asPublic().isPresent()) {
            throw new FormatException(place + " holds 32 bytes that could be a private seed or a public key;"
                    + " end its name in .key or .pub to say which");
        }
        return Optional.empty();
    }

    /** For a caller that has asked for a private key, which says what bytes with no other label are meant to be. */
    public SigningKey signingKey(Passphrases passphrases, Consumer<String> warnings) {
        if (material instanceof KeyMaterial.Private clear) {
            return clear.key();
        } else if (material instanceof KeyMaterial.Locked locked) {
            return at(place, () -> passphrases.unlock(locked, place));
        } else if (material instanceof KeyMaterial.Bare bare && label != Label.PUBLIC) {
            if (label != Label.PRIVATE && bare.asPublic().isPresent()) {
                warnings.accept(place + " is read as a private seed, but would pass for a public key too;"
                        + " if it is one, anyone can sign as you. A PEM key leaves no doubt");
            }
            return bare.asSeed();
        }
        String what = material instanceof KeyMaterial.Bare ? " is named as" : " holds only";
        throw new FormatException(place + what + " a public key, and this needs the private key");
    }
}
