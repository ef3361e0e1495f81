package dev.ledgerwitness.client.internal.verify;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.registry.RegistryFile;
import dev.ledgerwitness.client.internal.replica.LogClient;
import dev.ledgerwitness.client.internal.replica.Refresh;
import dev.ledgerwitness.client.internal.replica.ReplicaView;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;

/** One verification of one pack. */
public final class PackVerifier {
    private final Expectation expected;
    private final Report report;
    private final Instant now;
    private final SignerCheck signerCheck;
    private final Optional<RegistryFile> file;
    private final IntactPack pack;
    private final Anchor anchor;
    private final Optional<Version> version;
    private Optional<LedgerException> ignorance = Optional.empty();

    private PackVerifier(Path path, Expectation expected, Instant now, Report report) {
        this.expected = expected;
        this.report = report;
        this.now = now;
        this.signerCheck = new SignerCheck(expected);
        this.file = expected.registry().map(RegistryFile::read);
        this.pack = report.require("integrity", () -> IntactPack.check(path), PackVerifier::describe);
        this.anchor = pack.manifest().anchor();
        this.version = anchor.version().or(expected::version);
    }

    /** Never throws for a bad pack: the report says what is wrong. */
    public static Report verify(Path path, Expectation expected, Optional<LogClient> log, Refresh mode, Clock clock) {
        return Report.of(report -> {
            boolean needsAuthors =
                    expected.author().isPresent() || expected.master().isPresent();
            if (log.isEmpty()
                    && (expected.proof().isPresent()
                            || (needsAuthors && expected.registry().isEmpty()))) {
                throw new LedgerException(
                        Code.BAD_USAGE,
                        "no log is configured to check " + (expected.proof().isPresent() ? "the proof" : "the author")
                                + " against; run ledger init --log URL, or set LEDGER_POLICY");
            }
            new PackVerifier(path, expected, clock.instant(), report).run(log, mode);
        });
    }

    private static String describe(IntactPack pack) {
        int files = pack.manifest().files().size();
        return (files == 1 ? "1 file matches" : files + " files match") + " the signed manifest of "
                + (pack.manifest().assay().isPresent() ? "Assay pack " : "")
                + Text.quote(pack.manifest().anchor().packId());
    }

    private void run(Optional<LogClient> log, Refresh mode) {
        pack.warning().ifPresent(report::warn);
        report.put(
                "pack",
                new JsonObject()
                        .put("id", anchor.packId())
                        .put("manifest_sha256", anchor.manifest().hex())
                        .putText("version", version, Version::toString)
                        .putText("claim_check", anchor.claimCheck(), Function.identity()));
        if (expected.version().isPresent()) {
            report.check("version", this::checkVersion);
        }
        KeyCheck key = log.isPresent() ? checkWithLog(log.get(), mode) : checkWithoutLog();
        report.check("signer", () -> signerCheck.run(pack.manifest(), key, ignorance, report::warn));
        if (expected.requireClaimPass()) {
            report.check("claims", this::checkClaims);
        } else if (anchor.claimCheck().equals(Optional.of("FAIL"))) {
            report.warn("the pack reports that its own claims failed; --require-claim-pass rejects such a pack");
        }
        anchor.receiptIntegrity()
                .filter("FAIL"::equals)
                .ifPresent(failed -> report.warn("the pack reports that its receipts are unsound"));
        if (report.code().isEmpty()) {
            checkTier();
        }
    }

    private String checkVersion() {
        if (!version.equals(expected.version())) {
            throw new VerificationException(
                    Code.VERSION_MISMATCH,
                    "the pack states version " + version.orElseThrow() + ", not "
                            + expected.version().orElseThrow());
        }
        return version.orElseThrow()
                + (anchor.version().isPresent() ? ", as the pack states" : ", on your word; the pack states none");
    }

    private KeyCheck checkWithoutLog() {
        report.warn("no log is configured, so revocations " + (file.isPresent() ? "outside the registry file " : "")
                + "were not checked");
        KeyCheck key = identify(Optional.empty(), Moment.present(now));
        if (file.isPresent()) {
            report.check("key", () -> key.judge(Moment.present(now), report::warn));
        }
        return key;
    }

    private KeyCheck checkWithLog(LogClient log, Refresh mode) {
        AnchorCheck anchorCheck = new AnchorCheck(log, mode, expected, report, anchor);
        boolean placed = report.check("anchor", () -> anchorCheck.run(pack.location()));
        Moment at = anchorCheck.leaf().map(Moment::of).orElse(Moment.present(now));
        return log.read(view -> {
            anchorCheck.checkPlace(view);
            boolean reaches = anchorCheck.replicaReaches();
            report.check("freshness", () -> checkFreshness(view, reaches, anchorCheck.outage(), mode));
            KeyCheck key = identify(Optional.of(view), at);
            if (placed) {
                report.check("key", () -> judge(key, at, reaches));
            }
            return key;
        });
    }

    private String checkFreshness(ReplicaView view, boolean reaches, Optional<LedgerException> outage, Refresh mode) {
        try {
            String age = view.requireFresh(expected.maxStaleness());
            if (!reaches) {
                throw new LedgerException(Code.REPLICA_STALE, "the replica ends before the pack's anchor");
            }
            outage.ifPresent(failure -> report.warn("the replica could not be refreshed: " + failure.getMessage()));
            return age;
        } catch (LedgerException e) {
            String remedy = mode == Refresh.NEVER
                    ? "run ledger sync"
                    : outage.map(LedgerException::getMessage).orElse("the log or mirror serves nothing newer");
            ignorance = Optional.of(
                    e.code() == Code.REPLICA_STALE ? new LedgerException(e.code(), e.getMessage() + "; " + remedy) : e);
            throw ignorance.get();
        }
    }

    /** A stale replica's rejections stand, but not those that only reflect what it has yet to learn. */
    private String judge(KeyCheck key, Moment at, boolean reaches) {
        try {
            String standing = key.judge(at, report::warn);
            return ignorance.isPresent() ? standing + ", as far as the replica knows" : standing;
        } catch (VerificationException e) {
            boolean mayChange = key.author().isEmpty() || (!reaches && e.code() == Code.GRACE_EXPIRED);
            if (ignorance.isPresent() && mayChange) {
                throw new LedgerException(ignorance.get().code(), "the replica may not know this key's history yet");
            }
            throw e;
        }
    }

    private KeyCheck identify(Optional<Registry> log, Moment at) {
        KeyCheck key = new KeyCheck(anchor, version, log, file, expected.author());
        report.signedBy(new Signer(
                anchor.signerId(),
                anchor.signerKey(),
                key.author(),
                key.epoch(at),
                key.isRegistered(),
                pack.manifest().signerIdentity()));
        return key;
    }

    private String checkClaims() {
        if (!anchor.claimCheck().equals(Optional.of("PASS"))) {
            throw new VerificationException(
                    Code.CLAIM_FAILED,
                    anchor.claimCheck()
                                    .map(verdict -> "the pack's claim_check is " + verdict)
                                    .orElse("the pack has no claim_check")
                            + ", and PASS is required");
        }
        return "the pack reports that its claims passed";
    }

    private void checkTier() {
        Optional<Tier> reached = signerCheck.tier(report.anchor().isPresent());
        reached.ifPresent(report::reached);
        Instant at = report.anchor().map(Leaf::loggedAt).orElse(now);
        IdentityClaims.doubts(report.signer().orElseThrow(), reached, at).forEach(report::warn);
        expected.requiredTier()
                .ifPresent(required -> report.check("tier", () -> {
                    if (reached.isEmpty() || reached.get().compareTo(required) < 0) {
                        throw new VerificationException(
                                Code.TIER_TOO_LOW,
                                reached.map(tier -> "the evidence reaches " + tier)
                                                .orElse("with no signer named there is no tier")
                                        + ", and " + required + " is required; ledger explain says how to reach it");
                    }
                    return reached.get() + " meets the required " + required;
                }));
    }
}
