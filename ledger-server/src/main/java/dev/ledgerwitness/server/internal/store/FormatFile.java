package dev.ledgerwitness.server.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalInt;

/** The stored format's version. It is a plain file, so that a newer database is refused before RocksDB touches it. */
final class FormatFile {
    private static final String NAME = "LEDGER_FORMAT";
    static final int VERSION = 2;

    private FormatFile() {}

    static void write(Path folder) {
        DurableFiles.replace(folder.resolve(NAME), (VERSION + "\n").getBytes(UTF_8));
    }

    static boolean isIn(Path folder) {
        return Files.exists(folder.resolve(NAME));
    }

    /** Returns the version, which is this release's or an earlier one. */
    static int check(Path folder) {
        return read(folder)
                .orElseThrow(() -> Store.damaged(
                        InputFiles.show(folder.resolve(NAME)) + " is missing or does not hold a format number"));
    }

    /** The same, but empty if the file is lost or illegible. */
    static OptionalInt read(Path folder) {
        String text = isIn(folder) ? new String(InputFiles.read(folder.resolve(NAME), 4096), UTF_8).strip() : "";
        if (!text.matches("[1-9][0-9]{0,8}")) {
            return OptionalInt.empty();
        }
        if (Integer.parseInt(text) > VERSION) {
            throw new LedgerException(
                    Code.UPGRADE_NEEDED,
                    "the database in " + InputFiles.show(folder) + " has format " + text
                            + ", and this release reads format " + VERSION
                            + "; it was left untouched. Upgrade Ledger Witness");
        }
        return OptionalInt.of(Integer.parseInt(text));
    }
}
