package dev.ledgerwitness.client.internal.verify;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.internal.io.InputFiles;
import dev.ledgerwitness.client.internal.trust.KeyDirectory;
import dev.ledgerwitness.client.internal.trust.LockFile;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** Holds a signer to everything that the verifier named. */
final class SignerCheck {
    private final Expectation expected;
    private final Optional<Set<Hash>> locked;
    private final List<String> held = new ArrayList<>();
    private Tier tier = Tier.T0;

    /** Reads the lock file at once, so that a mistake in it is reported whatever the pack is like. */
    SignerCheck(Expectation expected) {
        this.expected = expected;
        this.locked = expected.lock().map(LockFile::read).flatMap(LockFile::allowed);
    }

    /** Empty if the verifier named nobody. */
    Optional<Tier> tier(boolean anchored) {
        return held.isEmpty() ? Optional.empty() : Optional.of(anchored ? Tier.T2 : tier);
    }

    /**
     * Returns what holds, in words.
     *
     * @param ignorance why a key with no author might yet have one
     */
    String run(VerifiedManifest manifest, KeyCheck key, Optional<LedgerException> ignorance, Consumer<String> warn) {
        Hash fingerprint = manifest.anchor().signerKey();
        if (!expected.fingerprints().isEmpty()) {
            require(
                    expected.fingerprints().contains(fingerprint),
                    "has the fingerprint given",
                    "the key " + fingerprint + " is not one that was given");
        }
        locked.ifPresent(allowed -> require(
                allowed.contains(fingerprint),
                "is allowed by the lock file",
                "the lock file does not allow the key " + fingerprint));
        expected.keys().ifPresent(folder -> checkKeyFolder(folder, manifest, warn));
        boolean needsAuthor = expected.author().isPresent()
                || expected.master().isPresent()
                || expected.registry().isPresent();
        if (needsAuthor) {
            checkAuthor(
                    key,
                    key.author()
                            .orElseThrow(() -> ignorance.orElseGet(() ->
                                    untrusted("the key " + fingerprint + " belongs to no author"
                                            + expected.author()
                                                    .map(name -> ", so not to " + Text.quote(name))
                                                    .orElse("")))));
        }
        if (!held.isEmpty()) {
            return "the key " + String.join(", and ", held);
        }
        if (expected.anySigner()) {
            return "any is accepted";
        }
        throw new LedgerException(
                Code.NO_SIGNER_NAMED,
                "anyone can sign a pack, so say whom you expect"
                        + (expected.lock().isPresent() ? " (the lock file names nobody)" : "")
                        + ". If you know this signer to be right, add "
                        + key.author()
                                .map(author -> "--author "
                                        + author.name().orElse(author.id().toString()))
                                .orElse("--fingerprint " + fingerprint)
                        + "; --any-signer accepts anyone");
    }

    private void checkAuthor(KeyCheck key, Author author) {
        expected.author()
                .ifPresent(named -> require(
                        named.equals(author.id().toString()) || author.name().equals(Optional.of(named)),
                        "belongs to " + author.label(),
                        "the key belongs to " + author.label() + ", not to " + Text.quote(named)));
        expected.master()
                .ifPresent(master -> require(
                        master.equals(author.masterKey().fingerprint()),
                        "is under the master key given",
                        "the master key of " + author.label() + " is "
                                + author.masterKey().fingerprint() + ", not " + master));
        if (expected.registry().isPresent()) {
            require(
                    key.fileKnowsAuthor(),
                    "has its author in the registry file",
                    "the registry file does not have " + author.label());
        }
    }

    private void checkKeyFolder(Path folder, VerifiedManifest manifest, Consumer<String> warn) {
        KeyDirectory.Match match = KeyDirectory.check(folder, manifest.anchor().signerId(), manifest.signerKey());
        String where = "is in " + InputFiles.show(match.file());
        match.whyNotCommitted().ifPresent(why -> warn.accept("the key file does not give tier T1: " + why));
        if (match.commit().isEmpty()) {
            held.add(where);
            return;
        }
        KeyDirectory.Commit commit = match.commit().get();
        tier = Tier.T1;
        held.add(where + ", committed as " + commit.id() + " by " + Text.quote(commit.author()) + " at "
                + commit.date());
        if (commit.shallow()) {
            warn.accept("this clone's history is cut off at that commit, so an older one may have added the key");
        }
    }

    private void require(boolean holds, String what, String otherwise) {
        if (!holds) {
            throw untrusted(otherwise);
        }
        held.add(what);
    }

    private static VerificationException untrusted(String cause) {
        return new VerificationException(Code.UNTRUSTED_SIGNER, cause);
    }
}
