package dev.ledgerwitness.client.internal.verify;

import dev.ledgerwitness.client.internal.registry.RegistryFile;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.internal.registry.Standing;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Finds a key's author in the log and in a registry file, and has each judge it. A rejection by either rejects. */
final class KeyCheck {
    private final Anchor anchor;
    private final Optional<Version> version;
    private final Optional<Registry> log;
    private final Optional<RegistryFile> file;
    private final Optional<Author> inLog;
    private final List<Author> inFile;

    KeyCheck(
            Anchor anchor,
            Optional<Version> version,
            Optional<Registry> log,
            Optional<RegistryFile> file,
            Optional<String> named) {
        this.anchor = anchor;
        this.version = version;
        this.log = log;
        this.file = file;
        this.inLog = log.flatMap(registry -> registry.ownerOf(anchor.signerKey()));
        // A file may list one key under several authors. Unless one of them is meant, all of them judge.
        List<Author> owners =
                file.map(registry -> registry.ownersOf(anchor.signerKey())).orElse(List.of());
        Optional<String> meant =
                inLog.map(Author::id).or(anchor::author).map(AuthorId::toString).or(() -> named);
        List<Author> chosen = owners.stream()
                .filter(owner -> meant.equals(Optional.of(owner.id().toString())))
                .toList();
        this.inFile = chosen.isEmpty() ? owners : chosen;
    }

    /** The key's author, whether or not the key is good. A file's author takes its name from the log's. */
    Optional<Author> author() {
        return inLog.or(() -> inFile.stream()
                .findFirst()
                .map(owner -> twinInLog(owner)
                        .filter(twin -> twin.masterKey().equals(owner.masterKey()))
                        .orElse(owner)));
    }

    boolean isRegistered() {
        return inLog.isPresent();
    }

    Optional<Epoch> epoch(Moment at) {
        return inLog.flatMap(author -> KeyJudge.epochAt(author, anchor.signerKey(), at));
    }

    /** Whether the registry file has this key's author. */
    boolean fileKnowsAuthor() {
        return author().flatMap(author -> file.flatMap(registry -> registry.author(author.id())))
                .isPresent();
    }

    private Optional<Author> twinInLog(Author fromFile) {
        return log.flatMap(registry -> registry.author(fromFile.id()));
    }

    /** Returns how the key stands, in words. */
    String judge(Moment at, Consumer<String> warn) {
        requireSamePins();
        Optional<Standing.Good> byFile = Optional.empty();
        Optional<LedgerException> undecided = Optional.empty();
        for (Author owner : inFile) {
            try {
                byFile = Optional.of(judgeByFile(owner));
            } catch (LedgerException e) {
                if (e.code().kind() != Code.Kind.UNDECIDED) {
                    throw e;
                }
                undecided = Optional.of(e);
            }
        }
        if (log.isPresent() && (inLog.isPresent() || inFile.isEmpty())) {
            // The log's clock settles what the file cannot without a version.
            return describe(KeyJudge.judge(log.get(), anchor.signerKey(), at, anchor.author(), version), at, warn);
        }
        if (undecided.isPresent()) {
            throw undecided.get();
        }
        return byFile.map(good -> "epoch " + good.epoch().number() + " of "
                        + good.author().label() + " in the registry file"
                        + version.map(number -> " covers version " + number).orElse(" is current"))
                .orElseThrow(() -> new VerificationException(
                        Code.UNTRUSTED_SIGNER, "the registry file does not have the key " + anchor.signerKey()));
    }

    private Standing.Good judgeByFile(Author owner) {
        if (anchor.author().isPresent() && !anchor.author().get().equals(owner.id())) {
            throw new VerificationException(
                    Code.WRONG_AUTHOR,
                    "the pack states author " + anchor.author().get() + ", but the registry file has its key under "
                            + owner.label());
        }
        Optional<Author> twin = twinInLog(owner).filter(author -> inLog.isEmpty());
        if (twin.flatMap(Author::closed).isPresent()) {
            throw new VerificationException(
                    Code.KEY_REVOKED,
                    twin.get().label() + " is closed in the log, which ends the keys that only the file has too");
        }
        Standing.Good good = RegistryFile.judge(owner, anchor.signerKey(), version);
        twin.ifPresent(KeyJudge::requireUnderstood);
        return good;
    }

    private void requireSamePins() {
        for (Author owner : inFile) {
            if (inLog.isPresent() && !inLog.get().id().equals(owner.id())) {
                throw new VerificationException(
                        Code.PIN_MISMATCH,
                        "the log has this key under " + inLog.get().label() + ", and the registry file under "
                                + owner.label());
            }
            requireSameMaster(owner.id());
        }
        inLog.ifPresent(owner -> requireSameMaster(owner.id()));
    }

    private void requireSameMaster(AuthorId id) {
        Optional<PublicKey> logged =
                log.flatMap(registry -> registry.author(id)).map(Author::masterKey);
        Optional<PublicKey> pinned =
                file.flatMap(registry -> registry.author(id)).map(Author::masterKey);
        if (logged.isPresent() && pinned.isPresent() && !logged.equals(pinned)) {
            throw new VerificationException(
                    Code.PIN_MISMATCH,
                    "author " + id + " has the master key " + logged.get().fingerprint() + " in the log, and "
                            + pinned.get().fingerprint() + " in the registry file");
        }
    }

    private String describe(Standing standing, Moment at, Consumer<String> warn) {
        if (!(standing instanceof Standing.Good good)) {
            return "not registered in the log, so nobody can have revoked it there";
        }
        Epoch epoch = good.epoch();
        good.graceEnd().ifPresent(end -> warn.accept("the key was deprecated, and in a grace that runs until " + end));
        epoch.revocation()
                .ifPresent(revocation -> warn.accept("the key has since been revoked as "
                        + revocation.reason().wireName() + ", at "
                        + revocation.since().time() + ", which does not reach this pack"));
        return epoch.kid() + " (epoch " + epoch.number() + ") of "
                + good.author().label()
                + (at.index() == Long.MAX_VALUE ? " is good now" : " was good when the pack was logged")
                + version.map(number -> ", for version " + number).orElse("");
    }
}
