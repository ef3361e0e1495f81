package dev.ledgerwitness.server.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Debian's SoftHSM, with one token. It reads its settings from the environment, so only other processes can use it. */
public final class SoftHsm implements TestDevice {
    public static final String PIN = "pin-907315";
    public static final String MODULE = "/usr/lib/softhsm/libsofthsm2.so";

    private final Path folder;
    private final Shell shell;
    private int keys;

    public SoftHsm(Path folder) throws IOException {
        this.folder = folder;
        Files.createDirectories(folder.resolve("tokens"));
        Files.createDirectory(folder.resolve("faults"));
        Files.writeString(
                folder.resolve("conf"), "directories.tokendir = " + folder.resolve("tokens") + "\nlog.level = ERROR\n");
        Files.writeString(pinFile(), PIN + "\n");
        shell = reachableFrom(new Shell(folder));
        assumeTrue(
                shell.run("test -f " + MODULE + " && command -v softhsm2-util && command -v pkcs11-tool")
                                .exit()
                        == 0,
                "softhsm2 or opensc is not installed");
        newToken("ledger");
    }

    public void newToken(String label) {
        shell.ok("softhsm2-util --init-token --free --label " + label + " --so-pin officer --pin " + PIN);
    }

    /** Runs {@code pkcs11-tool}, logged in. */
    public String tool(String options) {
        return shell.ok("pkcs11-tool --module " + MODULE + " --token-label ledger --login --pin " + PIN + " " + options)
                .out();
    }

    public Path pinFile() {
        return folder.resolve("pin");
    }

    @Override
    public String newKey(String label) {
        return newKey(label, "");
    }

    /** The key is made inside the token. */
    public String newKey(String label, String options) {
        tool("--keypairgen --key-type EC:edwards25519 --usage-sign --label %s --id %02x %s"
                .formatted(label, ++keys, options));
        return "pkcs11:token=ledger;object=" + label + "?module-path=" + MODULE + "&pin-source=file:" + pinFile();
    }

    /** The same key, reached through a module that counts logins and has the faults that {@link #fault} names. */
    public String faulty(String reference) throws IOException {
        Path module = folder.resolve("faulty.so");
        if (Files.notExists(module)) {
            assumeTrue(shell.run("command -v cc").exit() == 0, "there is no C compiler");
            try (InputStream source = SoftHsm.class.getResourceAsStream("faulty-token.c")) {
                Files.copy(source, folder.resolve("faulty.c"));
            }
            shell.ok("cc -shared -fPIC -o faulty.so faulty.c -DFAULTS=\"\\\"$PWD/faults\\\"\" -DSOFTHSM='\"" + MODULE
                    + "\"' -ldl");
        }
        return reference.replace(MODULE, module.toString());
    }

    /** The fault lasts until this file is deleted. */
    public Path fault(String name) throws IOException {
        return Files.createFile(folder.resolve("faults").resolve(name));
    }

    public long logins() {
        return folder.resolve("faults/logins").toFile().length();
    }

    @Override
    public Map<String, String> environment() {
        return Map.of("SOFTHSM2_CONF", folder.resolve("conf").toString());
    }

    @Override
    public void takeAway() throws IOException {
        Files.move(folder.resolve("tokens"), folder.resolve("away"));
    }

    @Override
    public void bringBack() throws IOException {
        Files.move(folder.resolve("away"), folder.resolve("tokens"));
    }

    @Override
    public void close() {}
}
