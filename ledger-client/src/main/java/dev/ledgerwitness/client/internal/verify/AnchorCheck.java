package dev.ledgerwitness.client.internal.verify;

import dev.ledgerwitness.client.internal.io.InputFiles;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.client.internal.replica.LogClient;
import dev.ledgerwitness.client.internal.replica.Refresh;
import dev.ledgerwitness.client.internal.replica.ReplicaView;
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
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** Finds a pack's place in the log, and proves it. */
final class AnchorCheck {
    private final LogClient log;
    private final Refresh mode;
    private final Expectation expected;
    private final Report report;
    private final Anchor anchor;
    private Optional<LedgerException> outage = Optional.empty();
    private Optional<Leaf> leaf = Optional.empty();
    private boolean reached = true;

    AnchorCheck(LogClient log, Refresh mode, Expectation expected, Report report, Anchor anchor) {
        this.log = log;
        this.mode = mode;
        this.expected = expected;
        this.report = report;
        this.anchor = anchor;
    }

    /** The proven leaf. Empty for a pack that may be, and is, unanchored. */
    Optional<Leaf> leaf() {
        return leaf;
    }

    /** Whether the replica already had the anchor's place when the proof was compared with it. */
    boolean replicaReaches() {
        return reached;
    }

    /** Why the replica could not be refreshed. */
    Optional<LedgerException> outage() {
        return outage;
    }

    String run(PackLocation pack) {
        Optional<Path> file = expected.proof().or(pack::existingProof);
        return file.isPresent() ? checkProofFile(file.get()) : lookUp();
    }

    private String checkProofFile(Path file) {
        ProofFile proof;
        try {
            proof = InputFiles.parse(file, ProofFile.MAX_BYTES, ProofFile::parse);
        } catch (FormatException e) {
            throw badProof(e.getMessage());
        }
        VerifiedCheckpoint checkpoint = authenticate(proof);
        Leaf claimed = leafOf(proof);
        outage = log.refresh(mode, expected.maxStaleness(), proof.index() + 1);
        // Settled before the comparison: a fork extends a shorter replica just as the real log does, and another sync
        // may lengthen the replica at any time.
        reached = proof.index() < log.read(ReplicaView::size);
        boolean witnessed = log.policy().witnessed(checkpoint).isPresent();
        Optional<String> unshown = checkConsistency(proof, witnessed);
        if (unshown.isPresent() && !witnessed) {
            throw new LedgerException(
                    Code.LOG_UNREACHABLE,
                    "the proof's checkpoint lacks the policy's quorum, and could not be checked against the replica's: "
                            + unshown.get());
        }
        unshown.ifPresent(why ->
                report.warn("the proof's checkpoint was not checked for consistency with the replica's: " + why));
        List<VerifiedCheckpoint> covering = new ArrayList<>(List.of(checkpoint));
        if (reached && unshown.isEmpty()) {
            log.read(ReplicaView::checkpoint).ifPresent(covering::add);
        }
        return accept(claimed, covering, "by its proof file");
    }

    /** Returns why consistency was not shown, if it was not. */
    private Optional<String> checkConsistency(ProofFile proof, boolean witnessed) {
        if (log.checkConsistent(proof, false)) {
            return Optional.empty();
        }
        if (mode == Refresh.NEVER) {
            return Optional.of("that needs the log, and this is offline");
        }
        // A fork could date a pack before its key's end. Where no date matters, the check can wait.
        if (mode == Refresh.WHEN_NEEDED && witnessed && keyIsGoodToday() && log.defer(proof)) {
            return Optional.of("the next background refresh does that");
        }
        if (outage.isPresent()) {
            return Optional.of("the replica could not be refreshed");
        }
        try {
            return log.checkConsistent(proof, true) ? Optional.empty() : Optional.of("the replica is empty");
        } catch (LedgerException e) {
            if (e.code().kind() != Code.Kind.RETRY) {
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

    private String lookUp() {
        // A mirror is searched only as far as the replica goes.
        outage = log.refresh(mode == Refresh.NEVER ? mode : Refresh.ALWAYS, expected.maxStaleness(), 0);
        if (mode == Refresh.NEVER) {
            return unanchored(new VerificationException(
                    Code.NOT_ANCHORED, "the pack has no proof file, and the log is not searched while offline"));
        }
        OptionalLong index;
        try {
            if (outage.isPresent()) {
                throw outage.get();
            }
            index = log.source().findAnchor(anchor.manifest(), log.read(ReplicaView::size));
        } catch (LedgerException e) {
            return unanchored(new LedgerException(
                    e.code(), "the pack has no proof file, and the search failed: " + e.getMessage()));
        }
        if (index.isEmpty()) {
            // A source that has fallen behind cannot know that there is no anchor.
            if (!expected.allowUnanchored()) {
                log.read(view -> view.requireFresh(expected.maxStaleness()));
            }
            return unanchored(new VerificationException(
                    Code.NOT_ANCHORED,
                    "the pack has no proof file, and the log has no anchor for it; its signer can run ledger anchor, or"
                            + " --allow-unanchored judges its key as of now"));
        }
        return fetchProof(index.getAsLong());
    }

    private String fetchProof(long index) {
        outage = log.refresh(Refresh.WHEN_NEEDED, expected.maxStaleness(), index + 1);
        WitnessedCheckpoint held = log.read(ReplicaView::checkpoint)
                .filter(checkpoint -> checkpoint.size() > index)
                .orElseThrow(() -> new LedgerException(
                        Code.REPLICA_STALE,
                        "the log lists the pack as entry " + index + ", past the checkpoint that it serves"));
        ProofFile proof = log.source().proof(index, held.note());
        held.checkIncludes(index, TreeHash.leaf(proof.leaf()), proof.proof());
        return accept(leafOf(proof), List.of(held), "by a proof from the log");
    }

    private String unanchored(LedgerException why) {
        if (!expected.allowUnanchored()) {
            throw why;
        }
        report.warn("nothing dates this pack, so its key was judged as of now");
        return why.code() == Code.NOT_ANCHORED
                ? "none, which is allowed"
                : "none found, which is allowed (" + why.getMessage() + ")";
    }

    private VerifiedCheckpoint authenticate(ProofFile proof) {
        try {
            return proof.verifyWithoutQuorum(log.policy());
        } catch (VerificationException e) {
            throw badProof("the pack's proof is wrong: " + e.getMessage());
        }
    }

    private Leaf leafOf(ProofFile proof) {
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

    private String accept(Leaf proven, List<VerifiedCheckpoint> covering, String how) {
        leaf = Optional.of(proven);
        report.anchoredAt(Anchoring.of(proven, covering));
        return "entry " + proven.index() + " of the log, " + how;
    }

    /** Run on the same state of the replica that judges the key. */
    void checkPlace(ReplicaView view) {
        Optional<String> fault = leaf.flatMap(view::faultInPlaceOf);
        if (fault.isPresent()) {
            throw badProof("the proof contradicts the log's own key history: " + fault.get());
        }
    }

    private static VerificationException badProof(String cause) {
        return new VerificationException(Code.BAD_PROOF, cause);
    }
}
