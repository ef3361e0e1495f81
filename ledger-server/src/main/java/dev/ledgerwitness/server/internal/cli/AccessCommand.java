package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.server.internal.access.TokenStore;
import dev.ledgerwitness.server.internal.cluster.Cluster;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.Membership;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Mixin;

/** A command on the tokens or blocks of a log that exists: a mistyped directory must not take a change that works nowhere. */
abstract class AccessCommand extends JsonCommand {
    @Mixin
    SettingsOptions options;

    abstract void run(TokenStore store);

    @Override
    protected final int run() {
        Settings settings = options.load(context());
        if (settings.cluster().isPresent()) {
            try (Cluster cluster = Cluster.connect(settings, context().clock())) {
                run(cluster.tokens());
            }
        } else {
            Membership.requireNone(
                    new DataDirectory(settings.data()),
                    "its tokens and blocks are in the bucket; give the cluster's settings with --config");
            run(new TokenStore(data()));
        }
        return ExitCode.OK;
    }

    final Path data() {
        Path data = options.load(context()).data();
        if (!Files.isDirectory(data.resolve("db"))) {
            throw usage("there is no log in " + InputFiles.show(data)
                    + "; name its directory with --data, or start one with `ledger-server serve`");
        }
        return data;
    }
}
