package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.thirdparty.assay.AssayLock;
import dev.ledgerwitness.client.internal.verify.git.KeyDirectory;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.client.internal.verify.report.Signer;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Holds a signer to everything that the verifier named. */
final class SignerCheck {
    /**
     * @param tier what the names prove without an anchor; empty if the verifier named nobody
     * @param untraced why git could not say whether the key file is committed
     */
    record Match(Optional<Tier> tier, Optional<LedgerException> untraced) {}

    private final PackExpectation expected;
    private final Optional<Set<Hash>> locked;

    SignerCheck(PackExpectation expected) {
        this.expected = expected;
        this.locked = expected.lock().map(AssayLock::read).flatMap(AssayLock::allowed);
    }

    /** @param staleness why a key with no author might yet have one */
    Outcome<Match> run(
            VerifiedManifest manifest, Signer signer, boolean inRegistryFile, Optional<LedgerException> staleness) {
        Hash key = manifest.anchor().signerKey();
        return Outcome.of(() -> {
            List<String> byKey = matchKey(key);
            expected.identity().ifPresent(named -> byKey.add(named.match(manifest.certificate())));
            require(
                    expected.keys().isEmpty() || manifest.certificate().isEmpty(),
                    "a folder of keys was named, and this pack is keyless");
            Optional<KeyDirectory.Match> keyFile = expected.keys()
                    .map(folder -> KeyDirectory.check(folder, manifest.anchor().signerId(), manifest.signerKey()));
            return Outcome.of(() -> {
                        List<String> held = new ArrayList<>(byKey);
                        keyFile.map(SignerCheck::describe).ifPresent(held::add);
                        held.addAll(matchAuthor(signer, inRegistryFile, staleness));
                        Tier tier = keyFile.flatMap(KeyDirectory.Match::commit).isPresent() ? Tier.T1 : Tier.T0;
                        return held.isEmpty()
                                ? nobodyNamed(manifest, signer.author())
                                : Outcome.passed(
                                        new Match(Optional.of(tier), keyFile.flatMap(KeyDirectory.Match::untraced)),
                                        (manifest.certificate().isPresent() ? "the identity " : "the key ")
                                                + String.join(", and ", held));
                    })
                    .withWarning(keyFile.flatMap(SignerCheck::doubt))
                    .withWarning(expected.master().flatMap(signer::whoSucceeded));
        });
    }

    /** @param unknown why a named signer's pack may deserve a higher tier than it reached */
    static Outcome<String> tier(Optional<Tier> reached, Tier required, Optional<LedgerException> unknown) {
        if (reached.isPresent() && reached.get().compareTo(required) < 0 && unknown.isPresent()) {
            return Outcome.failed(new LedgerException(
                    unknown.get().code(),
                    required + " is required, but " + unknown.get().getMessage()));
        }
        if (reached.isEmpty() || reached.get().compareTo(required) < 0) {
            return Outcome.failed(new VerificationException(
                    Code.TIER_TOO_LOW,
                    reached.map(tier -> "the evidence reaches " + tier).orElse("with no signer named there is no tier")
                            + ", and " + required + " is required; ledger explain says how to reach it"));
        }
        return Outcome.passed(reached.get() + " meets the required " + required);
    }

    /** Returns what holds of the key itself, in words. */
    private List<String> matchKey(Hash key) {
        List<String> held = new ArrayList<>();
        if (!expected.fingerprints().isEmpty()) {
            require(expected.fingerprints().contains(key), "the key " + key + " is not one that was given");
            held.add("has the fingerprint given");
        }
        if (locked.isPresent()) {
            require(locked.get().contains(key), "the lock file does not allow the key " + key);
            held.add("is allowed by the lock file");
        }
        return held;
    }

    /** Returns what holds of the key's author, in words. */
    private List<String> matchAuthor(Signer signer, boolean inRegistryFile, Optional<LedgerException> staleness) {
        if (expected.author().isEmpty()
                && expected.master().isEmpty()
                && expected.registry().isEmpty()) {
            return List.of();
        }
        Author author = signer.author()
                .orElseThrow(() ->
                        staleness.orElseGet(() -> untrusted("the key " + signer.key() + " belongs to no author"
                                + expected.author()
                                        .map(name -> ", so not to " + Text.quote(name))
                                        .orElse(""))));
        List<String> held = new ArrayList<>();
        expected.author().ifPresent(named -> {
            // A registry file's author takes its name from the log.
            if (inRegistryFile && author.name().isEmpty() && expected.namesAuthorByName() && staleness.isPresent()) {
                throw staleness.get();
            }
            require(
                    named.equals(author.id().toString()) || author.name().equals(Optional.of(named)),
                    "the key belongs to " + author.label() + ", not to " + Text.quote(named));
            held.add("belongs to " + author.label());
        });
        expected.master().ifPresent(master -> {
            if (staleness.isPresent() && author.mayPassTo(master)) {
                throw staleness.get();
            }
            signer.whyNotUnder(master).ifPresent(cause -> {
                throw untrusted(cause);
            });
            held.add("is under the master key given");
        });
        if (expected.registry().isPresent()) {
            require(inRegistryFile, "the registry file does not have " + author.label());
            held.add("has its author in the registry file");
        }
        return held;
    }

    private Outcome<Match> nobodyNamed(VerifiedManifest manifest, Optional<Author> owner) {
        if (expected.anySigner()) {
            return Outcome.passed(new Match(Optional.empty(), Optional.empty()), "any is accepted");
        }
        return Outcome.failed(new LedgerException(
                Code.NO_SIGNER_NAMED,
                "anyone can sign a pack, so say whom you expect"
                        + (expected.lock().isPresent() ? " (the lock file names nobody)" : "")
                        + ". If you know this signer to be right, add "
                        + owner.map(author -> "--author "
                                        + author.name().orElse(author.id().toString()))
                                .or(() -> manifest.certificate().map(ExpectedIdentity::asOptions))
                                .orElse("--fingerprint " + manifest.anchor().signerKey())
                        + "; --any-signer accepts anyone"));
    }

    private static String describe(KeyDirectory.Match keyFile) {
        return "is in " + InputFiles.show(keyFile.file())
                + keyFile.commit()
                        .map(commit -> ", committed as " + commit.id() + " by " + Text.quote(commit.author()) + " at "
                                + commit.date())
                        .orElse("");
    }

    private static Optional<String> doubt(KeyDirectory.Match keyFile) {
        return keyFile.whyNotCommitted()
                .map(why -> "the key file does not give tier T1: " + why)
                .or(
                        () -> keyFile.commit()
                                .filter(KeyDirectory.Commit::shallow)
                                .map(
                                        commit ->
                                                "this clone's history is cut off at that commit, so an older one may have added the key"));
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw untrusted(otherwise);
        }
    }

    private static VerificationException untrusted(String cause) {
        return new VerificationException(Code.UNTRUSTED_SIGNER, cause);
    }
}
