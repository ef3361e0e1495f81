package dev.ledgerwitness.client.internal.cli.verify;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.verify.pack.Explanation;
import dev.ledgerwitness.client.internal.verify.pack.PackExpectation;
import dev.ledgerwitness.client.internal.verify.pack.PackVerifier;
import dev.ledgerwitness.client.internal.verify.report.Report;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.internal.json.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code ledger explain}. */
@Command(
        name = "explain",
        description = {
            "Say what a pack's evidence proves, what it does not, and how to reach the next tier.",
            "It takes the options of verify, and ends with the same exit code, but needs no signer named."
        },
        footer = "  ledger explain dist --author acme")
public final class ExplainCommand extends VerdictCommand {
    @Parameters(paramLabel = "PATH", description = ContentOptions.PATH)
    Path path;

    @Mixin
    ExpectationOptions options;

    @Mixin
    ContentOptions content;

    @Override
    protected int run() {
        return withLog(log -> {
            PackExpectation expected = options.expectation(logOptions.maxStaleness(), context());
            Report report = content.verify(
                    path,
                    context(),
                    input -> PackVerifier.verify(
                            input,
                            expected,
                            log,
                            logOptions.refresh(),
                            context().clock()));
            print(report, Explanation.of(report));
            return report.code().equals(Optional.of(Code.NO_SIGNER_NAMED))
                    ? ExitCode.OK
                    : ReportPrinter.exitCode(report);
        });
    }

    private void print(Report report, Explanation explanation) {
        if (json) {
            console()
                    .json(report.json()
                            .put("proves", Json.array(explanation.proves(), Json::of))
                            .put("does_not_prove", Json.array(explanation.doesNotProve(), Json::of))
                            .put("next", Json.array(explanation.next(), Json::of)));
            return;
        }
        console()
                .line(path
                        + ReportPrinter.signerOf(report)
                                .map(signer -> ", signed by " + signer)
                                .orElse(""));
        section("The evidence proves", explanation.proves());
        section("It does not prove", explanation.doesNotProve());
        section("Worth knowing", report.warnings());
        section("Next", explanation.next());
    }

    private void section(String heading, List<String> points) {
        if (!points.isEmpty()) {
            console().line("");
            console().line(heading + ":");
            points.forEach(point -> console().line("  - " + point));
        }
    }
}
