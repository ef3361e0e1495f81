package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.log.evidence.LogSignatures;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.log.replica.UnusableAnswer;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.client.internal.verify.report.ProvenAnchor;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** Finds a pack's place in the log, and proves it. */
final class AnchorCheck {
    private final LogClient log;
    private final RefreshMode mode;
    private final PackExpectation expected;

    private final Anchor anchor;

    AnchorCheck(LogClient log, RefreshMode mode, PackExpectation expected, Anchor anchor) {
        this.log = log;
        this.mode = mode;
        this.expected = expected;

        this.anchor = anchor;
    }

    Placement run(IntactPack pack) {
        try {
            return readProof(expected, pack).map(this::byProofFile).orElseGet(this::bySearch);
        } catch (UnusableAnswer e) {
            LedgerException outage = new LedgerException(e.code(), "the log's answer could not be used");
            return new Placement(Outcome.failed(e), Optional.of(outage), true);
        } catch (LedgerException e) {
            return new Placement(Outcome.failed(e), Optional.empty(), true);
        }
    }

    static Optional<ProofFile> readProof(PackExpectation expected, IntactPack pack) {
        try {
            return expected.proof()
                    .map(file -> InputFiles.parse(file, ProofFile.MAX_BYTES, ProofFile::parse))
                    .or(pack::proof);
        } catch (FormatException e) {
            throw badProof(e.getMessage());
        }
    }

    private Placement byProofFile(ProofFile proof) {
        VerifiedCheckpoint checkpoint = authenticate(proof);
        Leaf leaf = leafOf(proof, anchor);
        Optional<LedgerException> outage = log.refresh(mode, expected.maxStaleness(), proof.index() + 1);
        // Settled before the comparison: a fork extends a shorter replica just as the real log does, and another sync
        // may lengthen the replica at any time.
        boolean reaches = proof.index() < log.read(ReplicaView::size);
        return new Placement(
                Outcome.of(() -> compareWithReplica(proof, checkpoint, leaf, outage.isPresent(), reaches)),
                outage,
                reaches);
    }

    private Outcome<Optional<ProvenAnchor>> compareWithReplica(
            ProofFile proof, VerifiedCheckpoint checkpoint, Leaf leaf, boolean inOutage, boolean reaches) {
        boolean witnessed = log.policy().witnessed(checkpoint).isPresent();
        Optional<String> unshown = checkConsistency(proof, witnessed, inOutage);
        if (unshown.isPresent() && reaches && log.readsExport()) {
            // An export cannot speak of a larger tree. Online that tree would be checked, so a warning is not enough.
            log.checkIncluded(proof);
            return proven(
                    leaf,
                    log.read(ReplicaView::checkpoint)
                            .<List<VerifiedCheckpoint>>map(List::of)
                            .orElse(List.of(checkpoint)),
                    "by its proof file and the export");
        }
        if (unshown.isPresent() && !witnessed) {
            throw new LedgerException(
                    Code.LOG_UNREACHABLE,
                    "the proof's checkpoint lacks the policy's quorum, and could not be checked against the replica's: "
                            + unshown.get());
        }
        List<VerifiedCheckpoint> covering = new ArrayList<>(List.of(checkpoint));
        if (reaches && unshown.isEmpty()) {
            log.read(ReplicaView::checkpoint).ifPresent(covering::add);
        }
        return proven(leaf, covering, "by its proof file")
                .withWarning(unshown.map(
                        why -> "the proof's checkpoint was not checked for consistency with the replica's: " + why));
    }

    /** Returns why consistency was not shown, if it was not. */
    private Optional<String> checkConsistency(ProofFile proof, boolean witnessed, boolean inOutage) {
        if (log.checkConsistent(proof, false)) {
            return Optional.empty();
        }
        if (mode == RefreshMode.NEVER) {
            return Optional.of("that needs the log, and this is offline");
        }
        // A fork could date a pack before its key's end. Where no date matters, the check can wait.
        if (mode == RefreshMode.WHEN_NEEDED && witnessed && keyIsGoodToday() && log.defer(proof)) {
            return Optional.of("the next background refresh does that");
        }
        if (inOutage) {
            return Optional.of("the replica could not be refreshed");
        }
        try {
            return log.checkConsistent(proof, true) ? Optional.empty() : Optional.of("the replica is empty");
        } catch (LedgerException e) {
            if (e.code().kind() != Code.Kind.RETRY || e instanceof UnusableAnswer) {
                throw e;
            }
            return Optional.of(e.getMessage());
        }
    }

    private boolean keyIsGoodToday() {
        return log.read(view -> view.ownerOf(anchor.signerKey())).stream()
                .flatMap(author -> author.epochsHolding(anchor.signerKey()).stream())
                .allMatch(epoch -> epoch.status() == Epoch.Status.ACTIVE
                        && epoch.expiresAt()
                                .map(log.clock().instant()::isBefore)
                                .orElse(true));
    }

    private Placement bySearch() {
        // A mirror is searched only as far as the replica goes.
        Optional<LedgerException> outage = refreshNow();
        if (mode == RefreshMode.NEVER) {
            return unanchored(
                    new LedgerException(
                            Code.LOG_UNREACHABLE,
                            "the pack has no proof file, and the log is not searched while offline; verify it online, or"
                                    + " get the proof from its signer"),
                    outage);
        }
        if (outage.isPresent()) {
            return unanchored(searchFailed(outage.get()), outage);
        }
        OptionalLong index;
        try {
            index = log.source().findAnchor(anchor.manifest(), log.read(ReplicaView::size));
            if (index.isEmpty()) {
                // A source that has fallen behind cannot know that there is no anchor.
                log.read(view -> view.requireFresh(expected.maxStaleness()));
            }
        } catch (LedgerException e) {
            return unanchored(searchFailed(e), outage);
        }
        if (index.isEmpty()) {
            return unanchored(
                    new VerificationException(
                            Code.NOT_ANCHORED,
                            "the pack has no proof file, and the log has no anchor for it; its signer can run ledger anchor, or"
                                    + " --allow-unanchored judges its key as of now"),
                    outage);
        }
        Optional<LedgerException> later =
                log.refresh(RefreshMode.WHEN_NEEDED, expected.maxStaleness(), index.getAsLong() + 1);
        return new Placement(Outcome.of(() -> fetchProof(index.getAsLong())), later, true);
    }

    private static LedgerException searchFailed(LedgerException cause) {
        return new LedgerException(
                cause.code(), "the pack has no proof file, and the search failed: " + cause.getMessage());
    }

    private Outcome<Optional<ProvenAnchor>> fetchProof(long index) {
        WitnessedCheckpoint held = log.read(ReplicaView::checkpoint)
                .filter(checkpoint -> checkpoint.size() > index)
                .orElseThrow(() -> new LedgerException(
                        Code.REPLICA_STALE,
                        "the log lists the pack as entry " + index + ", past the checkpoint that it serves"));
        ProofFile proof = log.source().proof(index, held.note());
        try {
            held.checkIncludes(index, TreeHash.leaf(proof.leaf()), proof.proof());
            return proven(leafOf(proof, anchor), List.of(held), "by a proof from the log");
        } catch (VerificationException e) {
            // The pack had no part in this answer.
            throw searchFailed(new LedgerException(
                    Code.LOG_UNREACHABLE, "the log lists it as entry " + index + ", and does not prove that"));
        }
    }

    private Placement unanchored(LedgerException why, Optional<LedgerException> outage) {
        if (!expected.allowUnanchored()) {
            return new Placement(Outcome.failed(why), outage, true);
        }
        Optional<LedgerException> unsearched = Optional.of(why).filter(cause -> cause.code() != Code.NOT_ANCHORED);
        String detail = unsearched
                .map(cause -> "none found, which is allowed (" + cause.getMessage() + ")")
                .orElse("none, which is allowed");
        return new Placement(
                Outcome.passed(Optional.<ProvenAnchor>empty(), detail)
                        .withWarnings(List.of("nothing dates this pack, so its key was judged as of now")),
                outage,
                true,
                unsearched);
    }

    private VerifiedCheckpoint authenticate(ProofFile proof) {
        try {
            return proof.verifyWithoutQuorum(log.policy());
        } catch (VerificationException e) {
            if (e.code() == Code.BAD_CHECKPOINT && LogSignatures.namesUnknownLogKey(log.policy(), proof.checkpoint())) {
                requirePolicyIsCurrent();
            }
            throw badProof("the pack's proof is wrong: " + e.getMessage());
        }
    }

    /** A proof by an unknown key is either forged or newer than the policy, and only the log can show which. */
    private void requirePolicyIsCurrent() {
        if (refreshNow().isPresent() || mode == RefreshMode.NEVER || log.readsExport()) {
            throw new LedgerException(
                    Code.POLICY_MISMATCH,
                    "the pack's proof is signed with a key that your policy lacks, and the log could not confirm the"
                            + " policy; if it has replaced its keys, " + LogSignatures.NEW_POLICY);
        }
        log.read(view -> view.requireFresh(expected.maxStaleness()));
    }

    private Optional<LedgerException> refreshNow() {
        return log.refresh(mode == RefreshMode.NEVER ? mode : RefreshMode.ALWAYS, expected.maxStaleness(), 0);
    }

    static Leaf leafOf(ProofFile proof, Anchor anchor) {
        Leaf claimed;
        try {
            claimed = Leaf.parse(proof.leaf());
        } catch (FormatException e) {
            throw badProof("the proof's entry cannot be read: " + e.getMessage());
        }
        if (claimed.index() != proof.index()) {
            throw badProof("the proof is for entry " + proof.index() + ", whose leaf says that it is entry "
                    + claimed.index());
        }
        if (!claimed.entry().equals(anchor)) {
            throw badProof("the proof is for entry " + proof.index()
                    + ", which is not this pack's anchor; ledger anchor" + " replaces it with the right one");
        }
        return claimed;
    }

    private static Outcome<Optional<ProvenAnchor>> proven(Leaf leaf, List<VerifiedCheckpoint> covering, String how) {
        return Outcome.passed(
                Optional.of(ProvenAnchor.of(leaf, covering)), "entry " + leaf.index() + " of the log, " + how);
    }

    static VerificationException badProof(String cause) {
        return new VerificationException(Code.BAD_PROOF, cause);
    }
}
