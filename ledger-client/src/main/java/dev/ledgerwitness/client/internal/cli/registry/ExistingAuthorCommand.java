package dev.ledgerwitness.client.internal.cli.registry;

import picocli.CommandLine.Option;

/** A change to an author that is pinned already. */
abstract class ExistingAuthorCommand extends ChangeCommand {
    @Option(
            names = "--author",
            required = true,
            paramLabel = "ID",
            order = 0,
            description = "The author's number, or its name in the log.")
    String author = "";

    @Override
    final String author() {
        return author;
    }
}
