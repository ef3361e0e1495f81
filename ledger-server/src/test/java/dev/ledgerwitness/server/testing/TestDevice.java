package dev.ledgerwitness.server.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** A real keeper of keys, which lives in a test's folder and is known to nothing else. */
public interface TestDevice extends AutoCloseable {
    /** The two kinds, for a test that must pass with each. */
    enum Kind {
        SOFTHSM,
        SSH_AGENT;

        /** Skips the test if the programs are missing. */
        public TestDevice start(Path folder) throws IOException {
            return this == SOFTHSM ? new SoftHsm(folder.resolve("hsm")) : new SshAgent(folder.resolve("agent"));
        }
    }

    /** Makes a key, and returns its reference. */
    String newKey(String label);

    /** What a process needs to reach the device. */
    Map<String, String> environment();

    void takeAway() throws IOException;

    /** With the same keys, but no memory of any session. */
    void bringBack() throws IOException;

    default Shell reachableFrom(Shell shell) {
        environment().forEach(shell::env);
        return shell;
    }

    @Override
    void close();
}
