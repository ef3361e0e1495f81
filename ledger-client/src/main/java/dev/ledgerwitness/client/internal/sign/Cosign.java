package dev.ledgerwitness.client.internal.sign;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Has cosign make a keyless manifest's Sigstore bundle, since it knows every CI system's login. Sigstore is shown the
 * manifest's digest, and nothing of its content.
 */
public final class Cosign implements UnaryOperator<byte[]> {
    /** Long enough for a person to log in with a browser. */
    private static final Duration DEADLINE = Duration.ofMinutes(10);

    private static final String INSTALL = "--keyless needs cosign 3 or later on the PATH";

    private final Path executable;
    private final Map<String, String> environment;
    private final List<String> options;
    private final Program program;

    /** Fails if the environment's {@code PATH} has no cosign. {@code notes} gets the lines of its standard error. */
    public Cosign(Map<String, String> environment, List<String> options, Consumer<String> notes) {
        this.executable = find(environment);
        this.environment = environment;
        this.options = List.copyOf(options);
        this.program = new Program("cosign", INSTALL, DEADLINE, line -> notes.accept("cosign: " + line));
    }

    /** A relative entry is passed over, or a folder that is being signed could supply the program. */
    private static Path find(Map<String, String> environment) {
        String name = File.separatorChar == '\\' ? "cosign.exe" : "cosign";
        return environment.entrySet().stream()
                .filter(variable -> variable.getKey().equalsIgnoreCase("PATH"))
                .flatMap(variable -> Stream.of(variable.getValue().split(File.pathSeparator, -1)))
                .map(folder -> new File(folder, name))
                .filter(file -> file.isAbsolute() && file.isFile() && file.canExecute())
                .map(File::toPath)
                .findFirst()
                .orElseThrow(() -> new LedgerException(Code.BAD_USAGE, INSTALL + ", and there is none"));
    }

    @Override
    public byte[] apply(byte[] message) {
        Path folder = Path.of(System.getProperty("java.io.tmpdir"));
        try {
            folder = Files.createTempDirectory("ledger-cosign");
            Path blob = folder.resolve("manifest");
            Path bundle = folder.resolve("bundle.json");
            try {
                Files.write(blob, message);
                return sign(blob, bundle);
            } finally {
                for (Path made : List.of(blob, bundle, folder)) {
                    Files.deleteIfExists(made);
                }
            }
        } catch (IOException e) {
            throw InputFiles.failure("use the temporary folder", folder, e);
        }
    }

    private byte[] sign(Path blob, Path bundle) {
        List<String> words = new ArrayList<>(List.of(executable.toString(), "sign-blob", "--yes"));
        words.addAll(options);
        words.addAll(List.of("--bundle", bundle.toString(), blob.toString()));
        ProcessBuilder command = new ProcessBuilder(words);
        command.environment().clear();
        command.environment().putAll(environment);
        program.run(command);
        if (Files.notExists(bundle)) {
            throw new LedgerException(Code.KEY_UNAVAILABLE, "cosign wrote no bundle; check the options after --");
        }
        return InputFiles.read(bundle, SigstoreTrust.MAX_BUNDLE_BYTES);
    }
}
