package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.internal.base.sigstore.VerifiedBundle;
import dev.ledgerwitness.client.internal.pack.BundledContent;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.client.internal.verify.report.Checklist;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Verifies what a Sigstore bundle signs as it is. The bundle's own log dates it, and ours has no part. */
final class BundledContentVerifier {
    private BundledContentVerifier() {}

    static void run(BundledContent content, HashProgress progress, PackExpectation expected, Checklist checklist) {
        if (expected.proof().isPresent() || expected.version().isPresent()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "this is signed by a Sigstore bundle alone, which has no "
                            + (expected.proof().isPresent() ? "anchor for --proof to prove" : "version to compare"));
        }
        HardwareCheck hardware = new HardwareCheck(expected);
        BundledContent.Intact intact = checklist.require("integrity", Outcome.of(() -> {
            BundledContent.Intact found =
                    ContentChecks.blamingThePack(() -> content.check(expected.sigstore(), progress));
            return Outcome.passed(found, found.summary()).withWarnings(found.warnings());
        }));
        VerifiedBundle bundle = intact.bundle();
        checklist.put("pack", toJson(intact));
        checklist.signedAlone(bundle);
        checklist.add(
                "sigstore",
                Outcome.passed("entry " + bundle.index() + " of " + Text.printable(bundle.log())
                        + ", by the bundle's own proof"));
        checklist.warn(
                "nothing could have revoked this signature: Sigstore has no revocation, and it is no author's pack");
        Optional<Optional<Tier>> tier =
                checklist.add("signer", Outcome.of(() -> signer(bundle.certificate(), expected)));
        if (expected.requireClaimPass()) {
            checklist.add("claims", ContentChecks.claims(intact.claimCheck()));
        }
        ContentChecks.failedClaims(intact.claimCheck(), expected.requireClaimPass())
                .ifPresent(checklist::warn);
        hardware.requireNoneExpected().ifPresent(outcome -> checklist.add("hardware", outcome));
        tier.ifPresent(reached -> {
            reached.ifPresent(checklist::reached);
            expected.requiredTier()
                    .ifPresent(
                            required -> checklist.add("tier", SignerCheck.tier(reached, required, Optional.empty())));
        });
    }

    private static Outcome<Optional<Tier>> signer(SigningCertificate certificate, PackExpectation expected) {
        if (expected.namesKeyOrAuthor()) {
            throw new VerificationException(
                    Code.UNTRUSTED_SIGNER,
                    "a key or an author was named, and this is signed by a Sigstore bundle alone, which is no author's."
                            + " Its signer can make it one with ledger sign --keyless");
        } else if (expected.identity().isPresent()) {
            return Outcome.passed(
                    Optional.of(Tier.T2),
                    "the signer " + expected.identity().get().match(Optional.of(certificate)));
        } else if (expected.anySigner()) {
            return Outcome.passed(Optional.empty(), "any is accepted");
        }
        throw new LedgerException(
                Code.NO_SIGNER_NAMED,
                "anyone can sign through Sigstore, so say whom you expect. If you know this signer to be right, add "
                        + ExpectedIdentity.asOptions(certificate) + "; --any-signer accepts anyone");
    }

    private static JsonObject toJson(BundledContent.Intact intact) {
        return new JsonObject()
                .putText("id", intact.packId(), Function.identity())
                .putText("claim_check", intact.claimCheck(), Function.identity())
                .put("excluded", new Json.Array(List.of()))
                .put("unchecked", Json.array(intact.unchecked(), Json::of));
    }
}
