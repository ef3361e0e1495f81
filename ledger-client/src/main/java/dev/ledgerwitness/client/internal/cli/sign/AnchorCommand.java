package dev.ledgerwitness.client.internal.cli.sign;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.cli.log.PolicyOption;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.source.LogWriter;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.client.internal.sign.AnchorBatch;
import dev.ledgerwitness.client.internal.sign.SignerLookup;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code ledger anchor}. */
@Command(
        name = "anchor",
        description = {
            "Log signed packs, and save each one's proof with it.",
            "Anchoring a pack again is safe: it keeps its first entry."
        },
        footer = "  ledger anchor dist")
public final class AnchorCommand extends JsonCommand {
    @Parameters(arity = "1..*", paramLabel = "PATH", description = "A pack's folder, or a signed file.")
    List<Path> paths;

    private final Set<Hash> lookedUp = new HashSet<>();

    @Mixin
    PolicyOption policyOption = new PolicyOption();

    private int exit = ExitCode.OK;

    @Override
    protected int run() {
        try (LogClient log = policyOption.in(context()).requireLog();
                AnchorBatch batch = new AnchorBatch(log)) {
            for (Path path : Sidecars.passOver(paths, PackLocation.sidecarsAmong(paths), console())) {
                start(path, batch, log);
            }
            batch.drain();
        }
        return exit;
    }

    private void start(Path path, AnchorBatch batch, LogClient log) {
        try {
            PackLocation location = PackLocation.find(path);
            batch.awaitProofsIn(location);
            IntactPack pack = ProgressBar.check(location, context());
            pack.coverage().warnings().forEach(warning -> console().warn(path + ": " + warning));
            batch.add(location, pack, outcome -> {
                try {
                    report(path, location, outcome.get());
                    warnOnce(pack.manifest().anchor(), log);
                } catch (LedgerException e) {
                    report(path, e);
                }
            });
        } catch (LedgerException e) {
            batch.drain();
            report(path, e);
        }
    }

    private void report(Path path, PackLocation location, LogWriter.Logged logged) {
        if (json) {
            console().json(toJson(location, logged).put("path", path.toString()));
        } else {
            console().line(inWords(location, logged));
        }
    }

    private void report(Path path, LedgerException failure) {
        console().error(new LedgerException(failure.code(), path + " was not anchored: " + failure.getMessage()));
        if (json) {
            console().json(describe(failure).put("path", path.toString()));
        }
        exit = ExitCode.worst(exit, ExitCode.of(failure.code()));
    }

    /** Looking a key up may take a request. */
    private void warnOnce(Anchor pack, LogClient log) {
        if (lookedUp.add(pack.signerKey())) {
            SignerLookup.doubt(pack, Text.quote(pack.signerId()), log, true).ifPresent(console()::warn);
        }
    }

    static JsonObject toJson(PackLocation pack, LogWriter.Logged logged) {
        return new JsonObject()
                .put("index", logged.leaf().index())
                .put("logged_at", Timestamps.format(logged.leaf().loggedAt()))
                .put("leaf_hash", logged.leaf().hash().hex())
                .put("new", logged.isNew())
                .put("proof_file", pack.proof().toString());
    }

    static String inWords(PackLocation pack, LogWriter.Logged logged) {
        return (logged.isNew() ? "Anchored " + pack.content() : pack.content() + " was already anchored") + " as entry "
                + logged.leaf().index() + " at " + Instants.show(logged.leaf().loggedAt()) + ". Its proof is "
                + pack.proof() + ".";
    }
}
