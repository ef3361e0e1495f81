package dev.ledgerwitness.client.internal.base.devices;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.util.List;
import java.nio.file.Path;
import dev.ledgerwitness.proofs.internal.Text;

import com.sun.jna.Native;

/** Loads JNA's own native library. Left to itself, JNA unpacks it into a cache folder that may be {@code noexec}. */
final class JnaLoader {
    private static final String SCRATCH_FOLDER = "jna.tmpdir";

    private static boolean loaded;

    private JnaLoader() {}

    /** Call before any use of JNA. {@code nearby} is a further folder to unpack into. */
    static synchronized void load(Path nearby) {
        if (loaded) {
            return;
        }
        boolean chosen = System.getProperty(SCRATCH_FOLDER) != null;
        if (!chosen) {
            System.setProperty(SCRATCH_FOLDER, ProgramFolder.find(List.of(ProgramFolder.temporary(), nearby)).toString());
        }
        try {
            // Reading the field runs the class's initializer, which loads the library and deletes its file.
            loaded = Native.POINTER_SIZE > 0;
        } catch (LinkageError e) {
            throw new LedgerException(
                    Code.UNREADABLE,
                    "cannot load JNA's native library, which PKCS#11 needs (" + Text.printable(String.valueOf(e.getMessage()))
                            + "); name a folder that may hold programs with LEDGER_JAVA_OPTS=-Djava.io.tmpdir=FOLDER",
                    e);
        } finally {
            if (!chosen) {
                System.clearProperty(SCRATCH_FOLDER);
            }
        }
    }
}
