package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.keyfiles.ClaimFile;
import dev.ledgerwitness.client.internal.keys.lifecycle.FreeAuthorNumber;
import dev.ledgerwitness.client.internal.keys.lifecycle.KeyChange;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "pin",
        description = {
            "Register an author, with a master key and its first signing key.",
            "A log usually asks for a token: set LEDGER_TOKEN, or run ledger init with --token-file."
        },
        footer = {
            "  ledger registry pin --name acme --key ci",
            "  ledger registry pin --author 50001 --key ci --master acme-master --output registry.json"
        })
final class PinCommand extends ChangeCommand {
    @Option(names = "--author", paramLabel = "ID", order = 0, description = "The author's number. Default: a free one.")
    @Nullable
    String author;

    @Option(
            names = "--key",
            required = true,
            paramLabel = "KEY",
            order = 1,
            description =
                    "The signing key: an id, a file, env:NAME, a key in a device, or a claim from ledger key claim.")
    String key = "";

    @Option(
            names = {"--master", "--master-key"},
            paramLabel = "KEY",
            order = 2,
            description = "The key that authorizes later changes. Default: a new one, ID-master; in a file, --key.")
    Optional<String> master = Optional.empty();

    @Option(
            names = "--name",
            paramLabel = "NAME",
            order = 3,
            description = "A unique name for verifiers to use. It cannot be changed.")
    Optional<String> name = Optional.empty();

    @Option(
            names = "--active-from-version",
            paramLabel = "V",
            order = 4,
            description = "The key's first version. Default: 0.")
    Version activeFrom = Version.ZERO;

    @Mixin
    NewKeyOptions newKey = new NewKeyOptions();

    @Mixin
    RecoveryKeyOptions recovery = new RecoveryKeyOptions();

    @Option(
            names = {"--output", "--registry"},
            paramLabel = "FILE",
            order = 51,
            description = "Add the author to this trusted JSON file, new or not, instead of the log.")
    Optional<Path> output = Optional.empty();

    private Optional<Path> masterFile = Optional.empty();

    @Override
    String author() {
        if (author == null) {
            author = keys().claim(key)
                    .map(ClaimFile::author)
                    .orElseGet(this::freeNumber)
                    .toString();
        }
        return author;
    }

    private AuthorId freeNumber() {
        Hash fingerprint = keys().publicKey(key).key().fingerprint();
        if (output.isPresent()) {
            return FreeAuthorNumber.forKey(
                    fingerprint,
                    output.filter(Files::exists).map(RegistryFile::read).orElseGet(RegistryFile::empty));
        } else if (origin.isPresent()) {
            throw usage("with --origin no log can say which numbers are free, so give one with --author");
        }
        try (LogClient log = requireLog("to edit a registry file instead, give --registry FILE")) {
            log.sync();
            return log.read(view -> FreeAuthorNumber.forKey(fingerprint, view));
        }
    }

    @Override
    Optional<Path> file() {
        return output;
    }

    @Override
    KeyChange change() {
        if (author != null && !author.matches("[0-9]+")) {
            throw usage("--author takes a number here, such as 50001, not " + Text.quote(author)
                    + "; a name goes in --name");
        }
        notInFile("--name", name.isPresent());
        if (master.isEmpty() && output.isEmpty() && keys().claim(key).isPresent()) {
            throw usage("a claim is made for one master key, so give that key with --master");
        }
        recovery.resolve(keys()).ifPresent(this::checkRecoveryKeys);
        return new KeyChange.Pin(newKey.resolve(key, this), name, activeFrom);
    }

    /** They are named by a second statement, so whatever would refuse that must stop the pin. */
    private void checkRecoveryKeys(RecoveryKeys named) {
        notInFile("--recovery-key", true);
        if (statementOut.isPresent()) {
            throw usage(
                    "a file holds one statement, so sign the recovery keys apart, with ledger registry recovery --sequence 1,"
                            + " and submit them within an hour of the pin");
        } else if (named.fingerprints().contains(masterPublicKey().orElseThrow().fingerprint())) {
            throw usage("the master key cannot be one of its own recovery keys");
        }
    }

    @Override
    Optional<KeyChange> sequel() {
        return recovery.resolve(keys()).map(KeyChange.NameRecoveryKeys::new);
    }

    @Override
    PublicKey masterKeyForFile() {
        return keys().publicKey(master.orElse(key)).key();
    }

    @Override
    Optional<PublicKey> masterPublicKey() {
        if (output.isPresent() || master.isPresent()) {
            return Optional.of(masterKeyForFile());
        }
        return Optional.of(
                keys().contains(masterId())
                        ? keys().publicKey(masterId()).key()
                        : SigningKey.generate(new SecureRandom()).publicKey());
    }

    /** A new key is on disk, and announced, before anything is sent. A second run takes it up and sends the same pin. */
    @Override
    SigningKey masterKey(Consumer<PublicKey> rehearsal) {
        if (master.isPresent()) {
            return keys().signingKey(master.get()).key();
        }
        String id = masterId();
        boolean fresh = !keys().contains(id);
        if (fresh) {
            SigningKey generated = SigningKey.generate(new SecureRandom());
            rehearsal.accept(generated.publicKey());
            keys().add(id, generated, false);
        }
        Consumer<String> say = json ? console()::note : console()::line;
        if (keys().device(id).isPresent()) {
            say.accept("Using the master key " + id + ", which is in a device.");
            say.accept("Only it can rotate or revoke, so copy it by the device's own means, or name recovery keys.");
        } else {
            masterFile = Optional.of(keys().folder().privateFile(id));
            say.accept((fresh ? "Generated" : "Using") + " the master key " + id + ", in " + masterFile.get());
            say.accept("Back it up, and keep it apart from the signing key: only it can rotate or revoke.");
        }
        return keys().signingKey(id).key();
    }

    private String masterId() {
        return AuthorId.parse(author()) + "-master";
    }

    @Override
    ChangeReport report() {
        return super.report().with(result -> result.putText("master_key_file", masterFile, Path::toString));
    }

    @Override
    protected JsonObject describe(LedgerException failure) {
        return super.describe(failure).putText("master_key_file", masterFile, Path::toString);
    }
}
