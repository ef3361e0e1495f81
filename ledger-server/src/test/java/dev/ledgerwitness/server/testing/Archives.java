package dev.ledgerwitness.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The release archives that this build made. A test that asks for one that it could not make is skipped. */
public enum Archives {
    FULL("ledger-witness"),
    CLIENT("ledger-client"),
    SELF_CONTAINED("ledger-client");

    public static final String VERSION = System.getProperty("project.version");

    private final String product;

    Archives(String product) {
        this.product = product;
    }

    public Path file() {
        assumeTrue(File.separatorChar == '/', "the launchers need a POSIX shell");
        assumeFalse(Boolean.getBoolean("assembly.skipAssembly"), "this build makes no archives");
        String name = product + "-" + VERSION;
        if (this == SELF_CONTAINED) {
            assumeFalse(Boolean.getBoolean("runtime.skip"), "this build links no runtime");
            assumeTrue(
                    Files.exists(Path.of(System.getProperty("java.home"), "jmods", "java.base.jmod")),
                    "this JDK has no jmods, so the build made no self-contained archive");
            name += "-" + System.getProperty("archive.platform");
        }
        return Shell.ROOT.resolve("ledger-server/target/dist").resolve(name + ".tar.gz");
    }

    /** Makes {@code root}. Every file gets a new modification time, as it would from most ways of copying. */
    public Path unpack(Path root) throws IOException, InterruptedException {
        Path archive = file();
        Files.createDirectory(root);
        Process tar = new ProcessBuilder("tar", "-xzmf", archive.toString(), "--strip-components=1")
                .directory(root.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(tar.getInputStream().readAllBytes(), UTF_8);
        assertThat(tar.waitFor()).as(output).isZero();
        return root;
    }
}
