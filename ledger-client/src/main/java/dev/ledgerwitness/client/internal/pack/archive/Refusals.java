package dev.ledgerwitness.client.internal.pack.archive;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.zip.ZipException;

/** The ways in which an archive is turned down. */
final class Refusals {
    private Refusals() {}

    /** {@code fault} goes on from "the archive". */
    static LedgerException refused(String fault) {
        return new VerificationException(Code.PACK_TAMPERED, "the archive " + fault);
    }

    static LedgerException damaged(String fault) {
        return refused("is damaged: " + fault + "; fetch it again");
    }

    static LedgerException ambiguous(String fault) {
        return refused("could be unpacked in more than one way: " + fault);
    }

    /** It may be sound, so this is no verdict. */
    static LedgerException unsupported(String feature) {
        return new LedgerException(
                Code.UNREADABLE,
                "the archive has " + feature + ", which is not read; unpack it, and verify the folder");
    }

    static LedgerException overLimit(String limit) {
        return new LedgerException(
                Code.TOO_LARGE, "the archive is over the limit of " + limit + "; unpack it, and verify the folder");
    }

    static LedgerException failure(Path archive, IOException cause) {
        if (cause instanceof EOFException) {
            return damaged("it is cut short");
        }
        return cause instanceof ZipException
                ? damaged(Text.printable(String.valueOf(cause.getMessage())))
                : InputFiles.failure("read", archive, cause);
    }
}
