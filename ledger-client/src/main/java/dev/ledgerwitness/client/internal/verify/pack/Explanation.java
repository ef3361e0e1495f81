package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.internal.base.sigstore.VerifiedBundle;
import dev.ledgerwitness.client.internal.base.text.Identities;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.verify.report.ProvenAnchor;
import dev.ledgerwitness.client.internal.verify.report.Report;
import dev.ledgerwitness.client.internal.verify.report.Signer;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A verification in plain words: what the evidence proves, what it does not, and how to get more. */
public record Explanation(List<String> proves, List<String> doesNotProve, List<String> next) {
    public static Explanation of(Report report) {
        Explanation text = new Explanation(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        if (report.passed("integrity")) {
            text.signed(report);
        }
        report.anchoring()
                .filter(anchoring ->
                        report.code().filter(Code.BAD_PROOF::equals).isEmpty())
                .ifPresent(text::anchored);
        if (report.isVerified() || report.code().equals(Optional.of(Code.NO_SIGNER_NAMED))) {
            report.bundleAlone().ifPresentOrElse(bundle -> text.alone(bundle, report), () -> text.standing(report));
        } else {
            text.doesNotProve.add("That the pack can be trusted: " + report.message() + ".");
            text.next.add(remedy(report));
        }
        report.asOf()
                .ifPresent(time -> text.doesNotProve.add("That the key was not revoked after " + Instants.show(time)
                        + ", which is when the replica ends."));
        text.doesNotProve.add("That what the pack says is true.");
        return text;
    }

    private void signed(Report report) {
        boolean attested =
                report.bundleAlone().flatMap(VerifiedBundle::predicateType).isPresent();
        proves.add(
                attested
                        ? "The file is a subject of an attestation that the holder of one private key signed."
                        : "The files that were checked are exactly what the holder of one private key signed.");
        report.certificate()
                .ifPresent(certificate ->
                        proves.add("Sigstore certified that key for " + Identities.describe(certificate) + "."));
    }

    private void alone(VerifiedBundle bundle, Report report) {
        proves.add("The signature existed by " + bundle.time() + ", and is in Sigstore's log "
                + Text.printable(bundle.log()) + ".");
        doesNotProve.add("That the signer had not been taken over: nothing can revoke a Sigstore bundle.");
        bundle.predicateType()
                .ifPresent(type ->
                        doesNotProve.add("That the attestation speaks well of the file: its predicate was not read."));
        if (report.tier().isPresent()) {
            proves.add("The signer is the one that you named (tier T2).");
        } else {
            doesNotProve.add(
                    "That the signer is whom you expect: you named nobody, and anyone can sign through Sigstore.");
            next.add(
                    "For tier T2, name the signer with --certificate-identity and --certificate-oidc-issuer, from a source other than this bundle.");
        }
        next.add(
                "The signer can make its signatures revocable with ledger registry delegate and ledger sign --keyless.");
    }

    private void anchored(ProvenAnchor anchoring) {
        proves.add("The pack and its signature existed by " + anchoring.leaf().loggedAt() + ", on the clock of the log "
                + anchoring.origin() + ".");
        if (anchoring.witnesses().isEmpty()) {
            doesNotProve.add(
                    "That the log shows everyone the same history: no outside witness in your policy cosigned it.");
        } else {
            proves.add("Outside witnesses saw the same log: " + String.join(", ", anchoring.witnesses()) + ".");
        }
    }

    private void standing(Report report) {
        Signer signer = report.signer().orElseThrow();
        boolean anchored = report.anchoring().isPresent();
        signer.author()
                .ifPresent(author -> proves.add("The " + (report.certificate().isPresent() ? "identity" : "key")
                        + " belongs to " + author.label() + ", and "
                        + (anchored ? "was good when the pack was logged." : "is good by what is known now.")));
        if (signer.registered()) {
            doesNotProve.add(
                    "That the author's id or name is who it sounds like: the log's operator admitted it. --master rests on nobody's word.");
        } else {
            doesNotProve.add(
                    "That the key has not leaked: no log in use here has it, so none can say that it was revoked.");
            next.add("The signer can make the key revocable with ledger registry pin.");
        }
        if (!anchored) {
            doesNotProve.add("When it was signed: the dates in a pack are the signer's own.");
        }
        if (!signer.identity().isEmpty()) {
            doesNotProve.add("Anything in signer_identity, which the signer wrote itself.");
        }
        report.tier().ifPresentOrElse(tier -> named(tier, report), () -> unnamed(anchored));
    }

    private void unnamed(boolean anchored) {
        doesNotProve.add("That the signer is whom you expect: you named nobody, and anyone can sign a pack.");
        next.add(
                0,
                "For tier " + (anchored ? "T2" : "T0")
                        + ", name the signer with --author, --master or --fingerprint, from a source other than this pack.");
    }

    private void named(Tier tier, Report report) {
        proves.add("The signer is the one that you named (tier " + tier + ").");
        if (tier == Tier.T0 && report.certificate().isEmpty()) {
            next.add(
                    "For tier T1, commit the public key to a protected branch as DIR/<signer_id>.pub, and verify with --keys DIR.");
        }
        if (tier.compareTo(Tier.T2) < 0) {
            next.add("For tier T2, the signer runs ledger anchor, and you trust the same log with ledger init.");
            return;
        } else if (tier == Tier.T2) {
            next.add(
                    "For tier T3, the signer adds hardware evidence with --attest-with, and you verify with --hardware-policy.");
        } else {
            proves.add(
                    "A machine with the PCR values that your hardware policy expects answered a challenge for this pack and signer.");
            doesNotProve.add(
                    "That the signing key is kept in that hardware, or that the machine built or ever saw the files.");
            doesNotProve.add(
                    "That the machine was sound beyond what those PCRs measure, or that none of its certificates is revoked.");
            next.add("T3 is the highest tier.");
        }
        if (report.anchoring().orElseThrow().witnesses().isEmpty()) {
            next.add("To stop relying on the operator, put an outside witness in your policy's quorum.");
        }
    }

    private static String remedy(Report report) {
        return switch (report.code().orElseThrow()) {
            case KEY_REVOKED, GRACE_EXPIRED, KEY_EXPIRED, VERSION_OUTSIDE_WINDOW ->
                "If the pack is genuine, its author can sign it again with a current key: ledger resign --anchor.";
            case NOT_ANCHORED ->
                "For tier T2, the signer runs ledger anchor. Add --allow-unanchored to see what holds without it.";
            case PACK_TAMPERED, BAD_SIGNATURE -> "Get a fresh copy from the signer.";
            case TIER_TOO_LOW ->
                "T0 needs a named signer, T1 a key committed to git and --keys DIR, T2 an anchor in a log, and T3 hardware evidence and --hardware-policy too.";
            default -> "Mend that, and ask again.";
        };
    }
}
