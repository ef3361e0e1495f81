package dev.ledgerwitness.client.internal.cli.verify;

import dev.ledgerwitness.client.Verification;
import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.text.Identities;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.verify.report.ProvenAnchor;
import dev.ledgerwitness.client.internal.verify.report.Report;
import dev.ledgerwitness.client.internal.verify.report.Signer;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Prints a verification: a checklist, who signed, when it was logged, and the verdict. */
public final class ReportPrinter {
    private ReportPrinter() {}

    public static int exitCode(Verification verification) {
        return verification.isVerified()
                ? ExitCode.OK
                : verification.code().map(ExitCode::of).orElse(ExitCode.UNDECIDED);
    }

    /** {@code subject} names what was verified. */
    public static void print(Console console, String subject, Report report) {
        for (Report.Check check : report.checks()) {
            String mark = switch (check.outcome()) {
                case VERIFIED -> "ok";
                case REJECTED -> "FAIL";
                case UNDECIDED -> "?";
            };
            console.line(String.format(Locale.ROOT, "%-5s %-10s %s", mark, check.name(), check.detail()));
        }
        report.warnings().forEach(warning -> console.line("warn  " + warning));
        report.signer()
                .map(Signer::identity)
                .filter(claims -> !claims.isEmpty())
                .ifPresent(claims -> console.line("Claims     " + describe(claims) + " (self-declared)"));
        signerOf(report).ifPresent(signer -> console.line("Signed by  " + signer));
        report.bundleAlone()
                .ifPresent(bundle -> console.line("Logged     " + Instants.show(bundle.time()) + ", entry "
                        + bundle.index() + " of " + bundle.log()));
        report.anchoring().ifPresent(anchoring -> console.line("Logged     " + describe(anchoring)));
        String reason = report.code()
                .map(Code::wireName)
                .or(() -> report.tier().map(tier -> "tier " + tier))
                .orElse("any signer");
        boolean explained = report.isVerified()
                || report.checks().stream().anyMatch(check -> check.detail().equals(report.message()));
        String asOf = report.asOf().map(time -> " as of " + Instants.show(time)).orElse("");
        console.line(report.verdict() + " " + subject + " (" + reason + ")" + asOf
                + (explained ? "" : ": " + report.message()));
    }

    static Optional<String> signerOf(Report report) {
        Optional<Author> author = report.signer().flatMap(Signer::author);
        return report.certificate()
                .map(certificate -> Identities.describe(certificate)
                        + author.map(owner -> ", for " + owner.label()).orElse(""))
                .or(() -> report.signer().map(ReportPrinter::describe));
    }

    static String describe(Map<String, String> claims) {
        return claims.entrySet().stream()
                .limit(20)
                .map(claim -> Text.quote(claim.getKey() + "=" + claim.getValue()))
                .collect(Collectors.joining(", "));
    }

    static String describe(Signer signer) {
        String unregistered = signer.registrationKnown() ? ", not registered in a log" : "";
        if (signer.author().isEmpty() && signer.epoch().isPresent()) {
            return "issuer " + Text.quote(signer.id()) + unregistered + ", key " + signer.key();
        }
        return signer.author()
                .map(author -> author.label() + (signer.registered() ? "" : unregistered) + ", key " + signer.key())
                .orElse((signer.registrationKnown() ? "an unregistered key" : "a key") + " that calls itself "
                        + Text.quote(signer.id()) + ", " + signer.key());
    }

    static String describe(ProvenAnchor anchoring) {
        return Instants.show(anchoring.leaf().loggedAt()) + ", entry "
                + anchoring.leaf().index() + " of " + anchoring.origin()
                + (anchoring.witnesses().isEmpty()
                        ? ", no outside witness"
                        : ", cosigned by " + String.join(", ", anchoring.witnesses()));
    }
}
