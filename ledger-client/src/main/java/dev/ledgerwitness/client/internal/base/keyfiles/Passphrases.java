package dev.ledgerwitness.client.internal.base.keyfiles;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.util.Optional;

/** Where passphrases come from: the environment, or else the terminal. Never the command line, which others can see. */
public final class Passphrases {
    public static final String VARIABLE = "LEDGER_PASSPHRASE";

    /** Asks without echo. Empty if there is no terminal, or the user ends the input. */
    public interface Prompt {
        Optional<String> ask(String question);
    }

    private final Optional<String> preset;
    private final Prompt prompt;

    public Passphrases(Optional<String> preset, Prompt prompt) {
        this.preset = preset;
        this.prompt = prompt;
    }

    public static Optional<String> askTerminal(String question) {
        return Optional.ofNullable(System.console())
                .map(terminal -> terminal.readPassword("%s", question))
                .map(String::new);
    }

    SigningKey unlock(KeyMaterial.Locked locked, String place) {
        String passphrase = preset.or(() -> prompt.ask("Passphrase for " + place + ": "))
                .orElseThrow(() -> new LedgerException(
                        Code.BAD_USAGE, place + " is encrypted; set " + VARIABLE + ", or run this in a terminal"));
        return locked.unlock()
                .apply(passphrase)
                .orElseThrow(() -> new LedgerException(
                        Code.UNREADABLE,
                        "cannot decrypt " + place + ": the passphrase" + (preset.isPresent() ? " in " + VARIABLE : "")
                                + " is wrong, or the key is damaged"));
    }

    /** The passphrase for a key about to be written: the environment's, or if one is {@code required}, the user's. */
    public Optional<String> forNewKey(boolean required) {
        Optional<String> passphrase = preset.isPresent() || !required ? preset : Optional.of(askTwice());
        // Bytes that the locale cannot decode all become this character, which would weaken the passphrase unseen.
        if (passphrase.filter(text -> text.indexOf(0xFFFD) >= 0).isPresent()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the passphrase has characters that this locale cannot read, so no key was written; use a UTF-8 locale");
        }
        return passphrase;
    }

    private String askTwice() {
        String first = prompt.ask("New passphrase: ")
                .filter(typed -> !typed.isBlank())
                .orElseThrow(() -> new LedgerException(
                        Code.BAD_USAGE,
                        "no passphrase was given, so no key was written; set " + VARIABLE
                                + ", or type one in a terminal"));
        if (!prompt.ask("The same again: ").equals(Optional.of(first))) {
            throw new LedgerException(Code.BAD_USAGE, "the two passphrases differ, so no key was written");
        }
        return first;
    }
}
