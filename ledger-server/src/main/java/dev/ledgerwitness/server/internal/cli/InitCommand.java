package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.server.internal.access.TokenStore;
import dev.ledgerwitness.server.internal.cluster.Cluster;
import dev.ledgerwitness.server.internal.cluster.ClusterInit;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.data.Signers;
import dev.ledgerwitness.server.internal.log.Startup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code ledger-server init}. */
@Command(
        name = "init",
        description = {
            "Make a new log without serving it, and show its public keys.",
            "Keys in the keys.log and keys.witness settings, or already in DATA/keys, are used; they must never have signed for this origin."
        },
        footer = "  ledger-server init --data /var/lib/ledger --origin log.example/releases")
public final class InitCommand extends JsonCommand {
    @Mixin
    SettingsOptions options;

    @Override
    protected int run() {
        Settings settings = options.load(context());
        if (settings.cluster().isPresent()) {
            try (Cluster cluster = Cluster.connect(settings, context().clock())) {
                ClusterInit.requireNoLog(cluster);
            }
        }
        Signers signers =
                Startup.init(settings.data(), settings.log(), context().clock()).signers();
        new TokenStore(settings.data()).initialize();
        if (json) {
            console().json(CommandOutput.json(signers));
        } else {
            console().line("Created the log " + signers.origin() + " in " + settings.data());
            CommandOutput.keys(console(), signers);
            console().line("Keep a copy of its private keys in a safe place, then run `ledger-server serve`.");
        }
        return ExitCode.OK;
    }
}
