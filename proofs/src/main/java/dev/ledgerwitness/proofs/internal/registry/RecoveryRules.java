package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.RecoverySignature;
import dev.ledgerwitness.proofs.entry.Statement;
import java.util.List;
import java.util.function.Predicate;

/** The part of the {@link KeyRules} that names recovery keys, and lets them replace the master key. */
final class RecoveryRules {
    private RecoveryRules() {}

    static Author name(Author author, Statement.Recovery statement, Moment at) {
        requireNoneInEffect(author, at, "replace them; a succession can");
        requireNoMasterKeyAmong(author, statement.keys());
        return author.with(
                author.masterKeys().naming(Recovery.named(statement.keys(), author.pinned(), at)), author.epochs());
    }

    /** The master key has no power over recovery keys that are in effect, or its thief would. */
    static void requireNoneInEffect(Author author, Moment at, String attempt) {
        if (author.recovery().filter(recovery -> recovery.isInEffect(at.time())).isPresent()) {
            throw new VerificationException(
                    Code.BAD_TRANSITION,
                    author.label() + " has recovery keys in effect, so its master key cannot " + attempt);
        }
    }

    /** Checks who signed. {@code genuine} says whether a signature is its key's. */
    static void requireApproved(
            Author author,
            Statement.Succession succession,
            List<RecoverySignature> signatures,
            Predicate<RecoverySignature> genuine,
            Moment at) {
        RecoveryKeys keys = keysFor(author, succession, at);
        for (RecoverySignature signature : signatures) {
            if (!keys.fingerprints().contains(signature.fingerprint())) {
                throw new VerificationException(
                        Code.BAD_SIGNATURE,
                        "the key " + signature.fingerprint() + " is not a recovery key of " + author.label()
                                + "; leave its signature out");
            } else if (!genuine.test(signature)) {
                throw new VerificationException(
                        Code.BAD_SIGNATURE,
                        "the signature of the recovery key " + signature.fingerprint() + " is not for this succession");
            }
        }
        if (signatures.size() < keys.threshold()) {
            throw new VerificationException(
                    Code.TOO_FEW_SIGNATURES,
                    "a succession of " + author.label() + " must be signed by " + keys.threshold()
                            + " of its recovery keys, and this one is signed by " + signatures.size()
                            + "; ask another custodian to approve it");
        }
    }

    static Author succeed(Author author, Statement.Succession succession, Moment at) {
        RecoveryKeys held = keysFor(author, succession, at);
        if (author.masterKeys().find(succession.masterKey().fingerprint()).isPresent()) {
            throw new VerificationException(
                    Code.KEY_IN_USE,
                    "the new master key is or was the master key of " + author.label() + "; generate another");
        }
        Epochs epochs = succession
                .after()
                .map(from -> author.epochs().disowning(from, at))
                .orElse(author.epochs());
        Author next = author.with(author.masterKeys().succeededBy(succession, at), epochs);
        requireNoMasterKeyAmong(next, succession.recoveryKeys().orElse(held));
        return next;
    }

    /** The recovery keys that must approve a succession, which must be the author's next. */
    private static RecoveryKeys keysFor(Author author, Statement.Succession succession, Moment at) {
        KeyRules.requireOpen(author);
        Recovery recovery = author.recovery()
                .orElseThrow(() -> new VerificationException(
                        Code.NO_RECOVERY_KEYS,
                        author.label() + " has no recovery keys, so nothing can replace its master key"));
        if (!recovery.isInEffect(at.time())) {
            throw new VerificationException(
                    Code.NO_RECOVERY_KEYS,
                    "the recovery keys of " + author.label() + " take effect only at "
                            + recovery.waitEnd().orElseThrow() + "; try again then");
        }
        long next = author.generation() + 1L;
        if (succession.generation() != next) {
            throw new VerificationException(
                    Code.BAD_SEQUENCE,
                    "the next generation of " + author.label() + " is " + next + ", not " + succession.generation()
                            + "; sync, and sign the succession again");
        }
        return recovery.keys();
    }

    private static void requireNoMasterKeyAmong(Author author, RecoveryKeys keys) {
        for (Hash key : keys.fingerprints()) {
            if (author.masterKeys().find(key).isPresent()) {
                throw new VerificationException(
                        Code.KEY_IN_USE,
                        "the key " + key + " cannot be both a recovery key and a present or former master key of "
                                + author.label() + "; generate another");
            }
        }
    }
}
