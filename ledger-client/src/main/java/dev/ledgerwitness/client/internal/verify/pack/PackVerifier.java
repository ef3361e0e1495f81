package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.client.internal.pack.BundledContent;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackInput;
import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.client.internal.verify.hardware.AttestedMachine;
import dev.ledgerwitness.client.internal.verify.report.Checklist;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.client.internal.verify.report.ProvenAnchor;
import dev.ledgerwitness.client.internal.verify.report.Report;
import dev.ledgerwitness.client.internal.verify.report.Signer;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.nio.file.Files;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;

/** Verifies one pack. Each step returns a value, and this class only puts the steps in order. */
public final class PackVerifier {
    /**
     * Who signed, as the log and the registry file know the key.
     *
     * @param staleness why the replica may lack the key's author
     * @param unsearched why the pack may have an anchor that was not found
     */
    private record Identified(
            Signer signer,
            boolean inRegistryFile,
            Optional<ProvenAnchor> anchor,
            Optional<LedgerException> staleness,
            Optional<LedgerException> unsearched) {}

    private final PackExpectation expected;
    private final Instant now;
    private final Checklist checklist;

    /** The policy that a proof file is held to, where there is no replica. */
    private final Optional<Policy> receiptOnly;

    private PackVerifier(PackExpectation expected, Instant now, Checklist checklist, Optional<Policy> receiptOnly) {
        this.receiptOnly = receiptOnly;
        this.expected = expected;
        this.now = now;
        this.checklist = checklist;
    }

    /** Never throws for a bad pack: the report says what is wrong. */
    public static Report verify(
            PackInput input, PackExpectation expected, Optional<LogClient> log, RefreshMode mode, Clock clock) {
        return Checklist.run(checklist ->
                new PackVerifier(expected, clock.instant(), checklist, Optional.empty()).run(input, log, mode));
    }

    /** Proves when the pack was logged, with no replica and no request. The tier is that of an unanchored pack. */
    public static Report verifyReceiptOnly(PackInput input, PackExpectation expected, Policy policy, Clock clock) {
        return Checklist.run(checklist -> new PackVerifier(expected, clock.instant(), checklist, Optional.of(policy))
                .run(input, Optional.empty(), RefreshMode.NEVER));
    }

    private void run(PackInput input, Optional<LogClient> log, RefreshMode mode) {
        Optional<BundledContent> bundled = findBundled(input);
        if (bundled.isPresent()) {
            BundledContentVerifier.run(bundled.get(), input.progress(), expected, checklist);
            return;
        } else if (receiptOnly.isPresent()) {
            expected.requireNoNeedOfReplica();
        } else if (log.isEmpty()) {
            expected.requireNoNeedOfLog();
        }
        log.flatMap(LogClient::unsavedWarning).ifPresent(checklist::warn);
        // The verifier's own files are read first, so that a mistake in one is reported whatever the pack is like.
        SignerCheck signerCheck = new SignerCheck(expected);
        Optional<RegistryFile> file = expected.registry().map(RegistryFile::read);
        HardwareCheck hardware = new HardwareCheck(expected);

        IntactPack pack = checklist.require("integrity", ContentChecks.integrity(input, expected.sigstore(), now));
        VerifiedManifest manifest = pack.manifest();
        Anchor anchor = manifest.anchor();
        manifest.certificate().ifPresent(checklist::certifiedAs);
        hardware.mention(manifest).ifPresent(checklist::warn);
        checklist.put("pack", ContentChecks.toJson(pack, expected.versionOf(anchor)));
        expected.version().ifPresent(version -> checklist.add("version", ContentChecks.version(anchor, version)));

        receiptOnly
                .flatMap(policy -> checklist.add("anchor", ReceiptCheck.run(policy, expected, pack)))
                .ifPresent(checklist::anchoredAt);
        Identified key =
                log.isPresent() ? identifyWithLog(pack, file, log.get(), mode) : identifyWithoutLog(manifest, file);
        Optional<SignerCheck.Match> named =
                checklist.add("signer", signerCheck.run(manifest, key.signer(), key.inRegistryFile(), key.staleness()));

        if (expected.requireClaimPass()) {
            checklist.add("claims", ContentChecks.claims(anchor.claimCheck()));
        }
        ContentChecks.admissions(anchor, expected.requireClaimPass()).forEach(checklist::warn);
        if (checklist.allPassed()) {
            grade(manifest, key, named.orElseThrow(), hardware);
        }
    }

    /** A path that cannot be read is left to the integrity step, which reports it in its turn. */
    private Optional<BundledContent> findBundled(PackInput input) {
        Optional<BundledContent> found =
                Files.exists(input.path()) ? BundledContent.find(input, expected.namesKeyOrAuthor()) : Optional.empty();
        if (found.isPresent() && receiptOnly.isPresent()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "this is signed by a Sigstore bundle alone, so there is no receipt; leave out --receipt-only");
        }
        return found;
    }

    private Identified identifyWithoutLog(VerifiedManifest manifest, Optional<RegistryFile> file) {
        checklist.warn((receiptOnly.isPresent() ? "only the receipt was read" : "no log is configured")
                + ", so revocations " + (file.isPresent() ? "outside the registry file " : "") + "were not checked");
        KeyCheck key = new KeyCheck(manifest, expected, Moment.present(now), Optional.empty(), file);
        Signer signer = key.signer().withLogUnheard();
        checklist.signedBy(signer);
        if (file.isPresent()) {
            checklist.add("key", key.judge());
        }
        return new Identified(signer, key.fileKnowsAuthor(), Optional.empty(), Optional.empty(), Optional.empty());
    }

    private Identified identifyWithLog(IntactPack pack, Optional<RegistryFile> file, LogClient log, RefreshMode mode) {
        Placement placement =
                new AnchorCheck(log, mode, expected, pack.manifest().anchor()).run(pack);
        boolean placed = checklist.add("anchor", placement.outcome()).isPresent();
        placement.anchor().ifPresent(checklist::anchoredAt);
        log.keyChange().filter(warning -> placed).ifPresent(checklist::warn);

        // The place, the freshness and the key are all judged on one state of the replica.
        return log.read(view -> {
            placement.requireFits(view);
            Outcome<String> freshness =
                    FreshnessCheck.run(view, placement, expected.maxStaleness(), mode, log.readsExport());
            checklist.add("freshness", freshness);
            view.time()
                    .filter(time -> mode == RefreshMode.NEVER || log.readsExport())
                    .ifPresent(checklist::asOf);

            KeyCheck key = new KeyCheck(pack.manifest(), expected, placement.moment(now), Optional.of(view), file);
            Optional<LedgerException> unheard = freshness
                    .failure()
                    .or(placement::logUnheard)
                    .map(cause -> new LedgerException(cause.code(), "the replica may not know this key's history yet"));
            Signer signer = unheard.isPresent() ? key.signer().withLogUnheard() : key.signer();
            checklist.signedBy(signer);
            if (placed && freshness.failure().isPresent() && signer.author().isEmpty()) {
                checklist.add("key", Outcome.failed(unheard.orElseThrow()));
            } else if (placed) {
                boolean inDoubt = freshness.failure().isPresent()
                        || (unheard.isPresent() && signer.author().isEmpty());
                checklist.add(
                        "key",
                        key.judge(unheard, placement.momentInDoubt(view))
                                .qualifiedBy(inDoubt ? ", as far as the replica knows" : ""));
            }
            return new Identified(signer, key.fileKnowsAuthor(), placement.anchor(), unheard, placement.unsearched());
        });
    }

    private void grade(VerifiedManifest manifest, Identified key, SignerCheck.Match named, HardwareCheck hardware) {
        Optional<AttestedMachine> machine = hardware.run(
                        manifest, named.tier().flatMap(tier -> key.anchor()), key.unsearched())
                .flatMap(outcome -> checklist.add("hardware", outcome));
        machine.ifPresent(attested -> checklist.put("hardware", attested.toJson()));
        if (!checklist.allPassed()) {
            return;
        }
        Optional<Tier> reached = named.tier()
                .map(tier -> machine.isPresent() ? Tier.T3 : key.anchor().isPresent() ? Tier.T2 : tier);
        reached.ifPresent(checklist::reached);
        Instant at = key.anchor().map(anchor -> anchor.leaf().loggedAt()).orElse(now);
        IdentityClaims.doubts(key.signer(), reached, at).forEach(checklist::warn);
        expected.requiredTier()
                .ifPresent(required -> checklist.add(
                        "tier",
                        SignerCheck.tier(
                                reached,
                                required,
                                key.unsearched().or(() -> named.untraced().filter(cause -> required == Tier.T1)))));
    }
}
