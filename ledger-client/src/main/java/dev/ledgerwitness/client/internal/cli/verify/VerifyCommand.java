package dev.ledgerwitness.client.internal.cli.verify;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.pack.PackInput;
import dev.ledgerwitness.client.internal.verify.pack.PackExpectation;
import dev.ledgerwitness.client.internal.verify.pack.PackVerifier;
import dev.ledgerwitness.client.internal.verify.report.Report;
import dev.ledgerwitness.proofs.note.Policy;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code ledger verify}. */
@Command(
        name = "verify",
        description = {
            "Check a pack's files, its anchor, its key and its signer.",
            "Say whom you expect: with no signer named, an intact pack is undecided."
        },
        footer = {
            "  ledger verify dist --author acme",
            "",
            "Exit codes: 0 verified, 1 rejected, 2 bad usage or unreadable input, 3 undecided."
        })
public final class VerifyCommand extends VerdictCommand {
    @Parameters(arity = "1..*", paramLabel = "PATH", description = ContentOptions.PATH)
    List<Path> given;

    @Mixin
    ExpectationOptions options;

    @Mixin
    ContentOptions content;

    @Mixin
    ReceiptOptions receipt;

    @Override
    protected int run() {
        PackExpectation expected = options.expectation(logOptions.maxStaleness(), context());
        List<Path> paths = content.packsAmong(given, expected.proof(), console());
        if (expected.proof().isPresent() && paths.size() > 1 && content.manifest.isEmpty()) {
            throw usage("--proof is one pack's proof, and " + paths.size() + " packs were given");
        }
        Clock clock = context().clock();
        Optional<Policy> alone = receipt.policy(logOptions, context());
        return alone.isPresent()
                ? verifyEach(paths, input -> PackVerifier.verifyReceiptOnly(input, expected, alone.get(), clock))
                : withLog(log -> verifyEach(
                        paths, input -> PackVerifier.verify(input, expected, log, logOptions.refresh(), clock)));
    }

    private int verifyEach(List<Path> paths, Function<PackInput, Report> verifier) {
        int exit = ExitCode.OK;
        for (int i = 0; i < paths.size(); i++) {
            Report report = content.verify(paths.get(i), context(), verifier);
            print(paths.get(i), report, i > 0);
            exit = ExitCode.worst(exit, ReportPrinter.exitCode(report));
        }
        return exit;
    }

    private void print(Path path, Report report, boolean followsAnother) {
        if (json) {
            console().json(report.json().put("path", path.toString()));
            return;
        }
        if (followsAnother) {
            console().line("");
        }
        ReportPrinter.print(console(), path.toString(), report);
    }
}
