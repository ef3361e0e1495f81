package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.client.internal.verify.report.Signer;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Burn;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Standing;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds a key's author in the log and in a registry file, and has each judge it. A rejection by either rejects. */
final class KeyCheck {
    /** The refusals that depend on the moment at which a key is judged. */
    private static final Set<Code> TIME_BOUND =
            Set.of(Code.KEY_REVOKED, Code.GRACE_EXPIRED, Code.KEY_EXPIRED, Code.VERSION_OUTSIDE_WINDOW);

    private final VerifiedManifest manifest;
    private final Anchor anchor;
    private final Moment at;
    private final Optional<Version> version;
    private final Optional<Hash> namedMaster;
    private final Optional<ReplicaView> log;
    private final Optional<RegistryFile> file;
    private final Optional<Author> inLog;
    private final List<Author> inFile;

    /** {@code log} must stay readable for as long as this is used. */
    KeyCheck(
            VerifiedManifest manifest,
            PackExpectation expected,
            Moment at,
            Optional<ReplicaView> log,
            Optional<RegistryFile> file) {
        this.manifest = manifest;
        this.anchor = manifest.anchor();
        this.at = at;
        this.version = expected.versionOf(anchor);
        this.namedMaster = expected.master();
        this.log = log;
        this.file = file;
        this.inLog = log.flatMap(registry -> registry.ownerOf(anchor.signerKey()));
        // A file may list one key under several authors. Unless one of them is meant, all of them judge.
        List<Author> owners =
                file.map(registry -> registry.ownersOf(anchor.signerKey())).orElse(List.of());
        Optional<String> meant =
                inLog.map(Author::id).or(anchor::author).map(AuthorId::toString).or(expected::author);
        List<Author> chosen = owners.stream()
                .filter(owner -> meant.equals(Optional.of(owner.id().toString())))
                .toList();
        this.inFile = chosen.isEmpty() ? owners : chosen;
    }

    /** The key's author, whether or not the key is good. A file's author takes its name from the log's. */
    private Optional<Author> author() {
        return inLog.or(() -> inFile.stream()
                .findFirst()
                .map(owner -> twinInLog(owner)
                        .filter(twin -> isOrWasUnder(twin, owner))
                        .orElse(owner)));
    }

    Signer signer() {
        Optional<Epoch> epoch = inLog.flatMap(author -> KeyJudge.epochAt(author, anchor.signerKey(), at));
        return new Signer(
                anchor.signerId(),
                anchor.signerKey(),
                author(),
                namedMaster.flatMap(master -> author().flatMap(author -> burnAgainst(author.id(), master))),
                epoch,
                inLog.isPresent(),
                manifest.signerIdentity());
    }

    private Optional<Burn> burnAgainst(AuthorId id, Hash masterKey) {
        return log.flatMap(view -> view.burnAgainst(id, masterKey));
    }

    /** Whether the log's author has, or had, the master key that the file pins. */
    private static boolean isOrWasUnder(Author logged, Author fromFile) {
        return logged.masterKeys().find(fromFile.masterKey().fingerprint()).isPresent();
    }

    /** Whether the registry file has this key's author. */
    boolean fileKnowsAuthor() {
        return author().flatMap(author -> file.flatMap(registry -> registry.author(author.id())))
                .isPresent();
    }

    /** Anyone may have pinned the same id. An author that shares no key with the file's is a stranger, and has no say. */
    private Optional<Author> twinInLog(Author fromFile) {
        return log.flatMap(registry -> registry.author(fromFile.id()))
                .filter(twin -> isOrWasUnder(twin, fromFile)
                        || !Collections.disjoint(twin.fingerprints(), fromFile.fingerprints()));
    }

    Outcome<String> judge() {
        return judge(Optional.empty(), Optional.empty());
    }

    /**
     * A rejection stands unless what could not be found out might undo it.
     *
     * @param unheard why the replica may lack the key's author
     * @param momentInDoubt why the log's refusal at this moment may not hold for the pack
     */
    Outcome<String> judge(Optional<LedgerException> unheard, Optional<LedgerException> momentInDoubt) {
        try {
            if (unheard.isPresent() && fileMayKnowASuccession()) {
                judgeByBoth(momentInDoubt);
                return Outcome.failed(unheard.get());
            }
            requireSamePins();
            return judgeByBoth(momentInDoubt).withWarning(strangerWarning()).withWarning(successionWarning());
        } catch (VerificationException e) {
            return Outcome.failed(unheard.filter(cause -> author().isEmpty()).orElse(e));
        } catch (LedgerException e) {
            return Outcome.failed(e);
        }
    }

    private boolean fileMayKnowASuccession() {
        return inLog.or(() -> inFile.stream().findFirst().flatMap(this::twinInLog))
                .flatMap(logged -> file.flatMap(registry -> registry.author(logged.id()))
                        .filter(pinned -> logged.mayPassTo(pinned.masterKey().fingerprint())))
                .isPresent();
    }

    private Optional<String> strangerWarning() {
        return inFile.stream()
                .filter(owner -> twinInLog(owner).isEmpty())
                .flatMap(owner -> log.flatMap(registry -> registry.author(owner.id())).stream())
                .findFirst()
                .map(stranger -> stranger.label() + " in the log shares no key with the registry file's author of that"
                        + " id, so it was taken for someone else");
    }

    private Optional<String> successionWarning() {
        return author().flatMap(author -> file.flatMap(registry -> registry.author(author.id())))
                .map(pinned -> pinned.masterKey().fingerprint())
                .filter(master -> !namedMaster.equals(Optional.of(master)))
                .flatMap(master -> signer().whoSucceeded(master));
    }

    private Standing judgeByLog(ReplicaView registry, Optional<LedgerException> momentInDoubt) {
        try {
            Standing standing = KeyJudge.judge(
                    registry, anchor.signerKey(), at, anchor.author(), version, Optional.of(anchor.manifest()));
            manifest.certificate().ifPresent(issued -> KeyJudge.requireCertifiedInTime(standing, issued.notBefore()));
            return standing;
        } catch (VerificationException e) {
            throw momentInDoubt
                    .filter(cause -> TIME_BOUND.contains(e.code()) && !isUnplacedAndDisowned())
                    .map(cause -> new LedgerException(
                            cause.code(),
                            e.getMessage() + ", but may have been good when the pack was logged: "
                                    + cause.getMessage()))
                    .orElse(e);
        }
    }

    /** No anchor that a search might have found would save the pack. */
    private boolean isUnplacedAndDisowned() {
        return at.index() == Long.MAX_VALUE
                && inLog.orElseThrow().epochsHolding(anchor.signerKey()).stream()
                        .allMatch(Epoch::disowned);
    }

    private Outcome<String> judgeByBoth(Optional<LedgerException> momentInDoubt) {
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
            return describe(judgeByLog(log.get(), momentInDoubt));
        }
        if (undecided.isPresent()) {
            throw undecided.get();
        }
        return byFile.map(good -> "epoch " + good.epoch().number() + " of "
                        + good.author().label() + " in the registry file"
                        + version.map(number -> " covers version " + number).orElse(" is current"))
                .map(Outcome::passed)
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
        twin.ifPresent(author -> KeyJudge.requireNotWithdrawn(log.orElseThrow(), author, anchor.manifest()));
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
            twinInLog(owner).ifPresent(twin -> requireSameMaster(owner.id()));
        }
        inLog.ifPresent(owner -> requireSameMaster(owner.id()));
    }

    private void requireSameMaster(AuthorId id) {
        Optional<Author> logged = log.flatMap(registry -> registry.author(id));
        Optional<Author> pinned = file.flatMap(registry -> registry.author(id));
        if (logged.isPresent() && pinned.isPresent() && !isOrWasUnder(logged.get(), pinned.get())) {
            throw new VerificationException(
                    Code.PIN_MISMATCH,
                    "author " + id + " has the master key "
                            + logged.get().masterKey().fingerprint() + " in the log, and "
                            + pinned.get().masterKey().fingerprint() + " in the registry file");
        }
        Optional<Burn> burn =
                pinned.flatMap(author -> burnAgainst(id, author.masterKey().fingerprint()));
        if (burn.isPresent()) {
            throw new VerificationException(
                    Code.PIN_MISMATCH,
                    "the registry file's master key does not stand for the log's author: "
                            + burn.get().explain(logged.orElseThrow()));
        }
    }

    private Outcome<String> describe(Standing standing) {
        if (!(standing instanceof Standing.Good good)) {
            return Outcome.passed("not registered in the log, so nobody can have revoked it there");
        }
        Epoch epoch = good.epoch();
        String detail = epoch.kid() + " (epoch " + epoch.number() + ") of "
                + good.author().label()
                + (at.index() == Long.MAX_VALUE ? " is good now" : " was good when the pack was logged")
                + version.map(number -> ", for version " + number).orElse("");
        return Outcome.passed(detail)
                .withWarning(good.graceEnd()
                        .map(end -> "the " + epoch.noun() + " was deprecated, and in a grace that runs until " + end))
                .withWarning(epoch.revocation()
                        .map(revocation -> "the " + epoch.noun() + " has since been revoked as "
                                + revocation.reason().wireName() + ", at "
                                + revocation.since().time() + ", which does not reach this pack"));
    }
}
