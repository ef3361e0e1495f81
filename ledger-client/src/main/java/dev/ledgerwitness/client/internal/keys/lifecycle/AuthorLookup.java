package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.util.Optional;

/** Look-ups that fail with advice. */
public final class AuthorLookup {
    private AuthorLookup() {}

    public static Author require(Registry registry, String idOrName) {
        String advice = registry instanceof RegistryFile
                ? " is not in the registry file, which knows authors by their numbers only"
                : " is not pinned in this log; ledger registry show lists those that are";
        return find(registry, idOrName)
                .orElseThrow(() ->
                        new VerificationException(Code.UNKNOWN_AUTHOR, "author " + Text.quote(idOrName) + advice));
    }

    private static Optional<Author> find(Registry registry, String idOrName) {
        try {
            return registry.find(idOrName);
        } catch (FormatException e) {
            throw e.at("author");
        }
    }

    public static void requireMaster(Author author, PublicKey key) {
        requireMaster(author, key, false);
    }

    /** {@code stolen} says that the key is to close the author as compromised. */
    static void requireMaster(Author author, PublicKey key, boolean stolen) {
        if (!author.masterKey().equals(key)) {
            throw notMaster(author, key, stolen);
        }
    }

    static VerificationException notMaster(Author author, PublicKey key, boolean stolen) {
        boolean former = author.masterKeys().find(key.fingerprint()).isPresent();
        return new VerificationException(
                Code.BAD_SIGNATURE,
                "the master key of " + author.label() + " is "
                        + author.masterKey().fingerprint() + ", but the key given is " + key.fingerprint()
                        + (former ? ", which a succession has replaced" : "")
                        + (former && stolen
                                ? ". If that succession was a thief's, the author is lost" + KeyRules.BURN_ADVICE
                                : "; ledger key list shows the fingerprints of yours"));
    }
}
