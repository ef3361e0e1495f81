package dev.ledgerwitness.client.internal.base.devices;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import dev.ledgerwitness.client.internal.base.files.ProgramFolder;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Loads JNA's own native library. Left to itself, JNA unpacks it into a cache folder that may be {@code noexec}. */
final class JnaLoader {
    private static final String LIBRARY_FOLDER = "jna.boot.library.path";
    private static final String SCRATCH_FOLDER = "jna.tmpdir";

    private static boolean loaded;

    private JnaLoader() {}

    /** Call before any use of JNA. {@code nearby} is a further folder to unpack into. */
    static synchronized void load(Path nearby) {
        if (loaded) {
            return;
        }
        Map<String, String> settings = unpacked()
                .map(folder -> Map.of(LIBRARY_FOLDER, folder.toString(), "jna.nounpack", "true"))
                .orElseGet(() -> Map.of(
                        SCRATCH_FOLDER,
                        property(SCRATCH_FOLDER)
                                .orElseGet(() -> ProgramFolder.find(List.of(ProgramFolder.temporary(), nearby)))
                                .toString()));
        // JNA takes its folders only from system properties, so they stay set.
        settings.forEach(System::setProperty);
        try {
            // Reading the field runs the class's initializer, which loads the library.
            loaded = Native.POINTER_SIZE > 0;
        } catch (LinkageError e) {
            throw new LedgerException(
                    Code.UNREADABLE,
                    "cannot load JNA's native library, which PKCS#11 needs ("
                            + Text.printable(String.valueOf(e.getMessage()))
                            + "); name a folder that may hold programs with LEDGER_JAVA_OPTS=-Djava.io.tmpdir=FOLDER",
                    e);
        }
    }

    /** The release archives hold the library for Linux, so that they need no writable folder. */
    private static Optional<Path> unpacked() {
        return property(LIBRARY_FOLDER)
                .or(() -> property("ledger.native")
                        .map(root -> root.resolve("com/sun/jna/" + Platform.RESOURCE_PREFIX))
                        .filter(folder -> Files.isExecutable(folder.resolve(System.mapLibraryName("jnidispatch")))));
    }

    private static Optional<Path> property(String name) {
        return Optional.ofNullable(System.getProperty(name)).map(Path::of);
    }
}
