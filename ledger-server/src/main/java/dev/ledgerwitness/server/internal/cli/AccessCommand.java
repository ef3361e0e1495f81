package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.server.internal.access.TokenStore;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Mixin;

/** A command on the tokens or blocks of a log that exists: a mistyped directory must not take a change that works nowhere. */
abstract class AccessCommand extends JsonCommand {
    @Mixin
    SettingsOptions options;

    final Path data() {
        Path data = options.load(context()).data();
        if (!Files.isDirectory(data.resolve("db"))) {
            throw usage("there is no log in " + InputFiles.show(data)
                    + "; name its directory with --data, or start one with `ledger-server serve`");
        }
        return data;
    }

    final TokenStore store() {
        return new TokenStore(data());
    }
}
