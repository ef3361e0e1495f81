import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Platform;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sqlite.util.LibraryLoaderUtil;

/**
 * Makes the self-contained client in {@code WORK/runtime}. The build runs it from source, with the client's jar on the
 * class path and the arguments {@code CLIENT_JAR SERVER_JAR WORK VERSION}.
 *
 * <p>The client is linked into the runtime as a module, because of the class-data archive that halves its start. The
 * JVM drops an archive if a jar's modification time has changed or, before Java 20, its path. The runtime's own
 * classes may move and be copied freely.
 */
public final class LinkRuntime {
    private static final String MODULE = "dev.ledgerwitness.client";
    private static final String MAIN = MODULE + "/" + MODULE + ".internal.cli.Main";

    /** What jdeps finds, and what it cannot: TLS looks up its elliptic curves by name. SelfContainedIT checks the list. */
    private static final List<String> REQUIRES =
            List.of("java.logging", "java.naming", "java.sql", "jdk.httpserver", "jdk.crypto.ec");

    private static final Path JDK = Path.of(System.getProperty("java.home"));
    private static final List<String> SHORT_LIVED = List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");
    private static final String PASSWORD = "rehearsal";

    private final Path work;
    private final Path runtime;

    /** In the order of loading. */
    private final Set<String> classes = new LinkedHashSet<>();

    private LinkRuntime(Path work) {
        this.work = work;
        this.runtime = work.resolve("runtime");
    }

    public static void main(String[] args) throws Exception {
        if (Files.notExists(JDK.resolve("jmods/java.base.jmod"))) {
            System.out.println("Skipping the self-contained archive: the JDK in " + JDK + " has no jmods.");
            return;
        }
        LinkRuntime build = new LinkRuntime(Path.of(args[2]));
        remove(build.work);
        Files.createDirectories(build.work);
        // The log that the rehearsal needs starts while jlink works.
        Process server = build.serve(Path.of(args[1]));
        try {
            build.link(Path.of(args[0]), args[3]);
            build.rehearse(urlOf(server));
        } finally {
            server.destroy();
            server.waitFor();
        }
        build.archiveClasses();
    }

    private void link(Path clientJar, String version) throws IOException {
        Path jar = Files.copy(clientJar, work.resolve("client.jar"));
        // It is open, since the JDK makes Bouncy Castle's algorithms by reflection.
        Path descriptor = Files.writeString(
                work.resolve("module-info.java"),
                REQUIRES.stream()
                        .map(name -> "requires " + name + ";")
                        .collect(Collectors.joining(" ", "open module " + MODULE + " { ", " }")));
        tool("javac", "--module-version", version, "-d", work, descriptor);
        String library = LibraryLoaderUtil.getNativeLibName();
        try (FileSystem files = FileSystems.newFileSystem(jar)) {
            Files.copy(work.resolve("module-info.class"), files.getPath("module-info.class"));
            Files.copy(files.getPath(LibraryLoaderUtil.getNativeLibResourcePath(), library), work.resolve(library));
            remove(files.getPath("org/sqlite/native"));
            Path jna = files.getPath("com/sun/jna");
            Files.createDirectory(work.resolve("jna"));
            try (Stream<Path> own = Files.list(jna.resolve(Platform.RESOURCE_PREFIX));
                    Stream<Path> all = Files.list(jna)) {
                for (Path file : own.toList()) {
                    Files.copy(file, work.resolve("jna").resolve(file.getFileName().toString()));
                }
                // Each platform's folder has a hyphen in its name, which no package has.
                for (Path folder : all.filter(entry -> entry.getFileName().toString().contains("-")).toList()) {
                    remove(folder);
                }
            }
        }
        List<Object> options = new ArrayList<>(List.of("--module-path", jar, "--add-modules", MODULE));
        if (Runtime.version().feature() >= 22) {
            options.add("--add-options= --enable-native-access=" + MODULE);
        }
        options.addAll(List.of("--no-header-files", "--no-man-pages", "--output", runtime));
        tool("jlink", options.toArray());
        Files.move(work.resolve("jna"), runtime.resolve("jna"));
        Files.move(
                work.resolve(library),
                Files.createDirectory(runtime.resolve("sqlite")).resolve(library));
    }

    /** Starts a log on the loopback address, over TLS as a real one would be. */
    private Process serve(Path serverJar) throws Exception {
        run(Stream.concat(
                        Stream.of(JDK.resolve("bin/keytool").toString(), "-storepass", PASSWORD),
                        words("-genkeypair -keystore tls.p12 -alias log -keyalg EC -dname CN=log -ext san=ip:127.0.0.1"))
                .toList());
        KeyStore store = KeyStore.getInstance(work.resolve("tls.p12").toFile(), PASSWORD.toCharArray());
        writePem("tls.crt", "CERTIFICATE", store.getCertificate("log").getEncoded());
        writePem(
                "tls.key",
                "PRIVATE KEY",
                store.getKey("log", PASSWORD.toCharArray()).getEncoded());
        List<String> command = java(JDK, "-jar", serverJar.toString());
        words("serve --data data --listen 127.0.0.1:0").forEach(command::add);
        ProcessBuilder server = process(command);
        server.environment().put("LEDGER_SERVER_TLS_CERTIFICATE", "tls.crt");
        server.environment().put("LEDGER_SERVER_TLS_KEY", "tls.key");
        return server.start();
    }

    private static String urlOf(Process server) throws IOException {
        BufferedReader output = server.inputReader(UTF_8);
        StringBuilder said = new StringBuilder();
        for (String line = output.readLine(); line != null; line = output.readLine()) {
            if (line.startsWith("Listening on ")) {
                return line.substring("Listening on ".length());
            }
            said.append(line).append('\n');
        }
        throw new IOException("the rehearsal's log did not start:\n" + said);
    }

    /** Does what a CI job does, to learn which classes that loads. It also shows that the runtime works. */
    private void rehearse(String url) throws IOException, InterruptedException {
        Files.writeString(Files.createDirectory(work.resolve("pack")).resolve("notes.txt"), "release 1\n");
        ledger("init --token-file data/operator.token --log " + url);
        ledger("key generate --id ci");
        ledger("registry pin --author 1 --name acme --key ci");
        ledger("sign pack --key ci --author 1 --version 1 --anchor");
        remove(work.resolve("home/replicas"));
        // The second finds a replica, and reads it.
        ledger("verify pack --author acme");
        ledger("verify pack --author acme");
    }

    private void ledger(String line) throws IOException, InterruptedException {
        List<String> command = java(
                runtime,
                "-XX:DumpLoadedClassList=loaded",
                "-Dorg.sqlite.lib.path=" + runtime.resolve("sqlite"),
                "-Djavax.net.ssl.trustStore=tls.p12",
                "-Djavax.net.ssl.trustStorePassword=" + PASSWORD,
                "-m",
                MAIN);
        words(line).forEach(command::add);
        run(command);
        // Each run numbers its classes afresh, and only the classes of custom loaders need a number. To prepare a lambda
        // would link picocli's classes, whose format is so old that the JVM then leaves them out.
        Files.readAllLines(work.resolve("loaded")).stream()
                .filter(entry -> !entry.contains(" source: ") && !entry.matches("@lambda-proxy .*picocli/.*"))
                .forEach(entry -> classes.add(entry.replaceFirst(" id: \\d+$", "")));
    }

    /** Written where the JVM looks by default, so that it needs no option. */
    private void archiveClasses() throws IOException, InterruptedException {
        Files.write(work.resolve("classes"), classes);
        run(java(runtime, "-Xshare:dump", "-XX:SharedClassListFile=classes", "-m", MAIN));
    }

    private static List<String> java(Path home, String... options) {
        List<String> command = new ArrayList<>(List.of(home.resolve("bin/java").toString()));
        command.addAll(SHORT_LIVED);
        command.addAll(List.of(options));
        return command;
    }

    /** The builder's own settings, token and proxy stay out of it. */
    private ProcessBuilder process(List<String> command) {
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(work.toFile()).redirectErrorStream(true);
        builder.environment().keySet().removeIf(name -> name.matches("(?i)LEDGER_.*|.*_PROXY|SSL_CERT_.*"));
        builder.environment().put("LEDGER_HOME", "home");
        return builder;
    }

    private void run(List<String> command) throws IOException, InterruptedException {
        Process process = process(command).start();
        process.getOutputStream().close();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException(String.join(" ", command) + " failed:\n" + output);
        }
    }

    private static void tool(String name, Object... arguments) throws IOException {
        String[] words = Stream.of(arguments).map(Object::toString).toArray(String[]::new);
        if (ToolProvider.findFirst(name).orElseThrow().run(System.out, System.err, words) != 0) {
            throw new IOException(name + " failed");
        }
    }

    private void writePem(String file, String label, byte[] der) throws IOException {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        Files.writeString(work.resolve(file), "-----BEGIN %s-----\n%s\n-----END %1$s-----\n".formatted(label, body));
    }

    private static Stream<String> words(String line) {
        return Stream.of(line.split(" "));
    }

    private static void remove(Path folder) throws IOException {
        if (Files.exists(folder)) {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    // Windows will not delete a read-only file, which the class-data archive is.
                    if (file.toString().endsWith(".jsa")) {
                        file.toFile().setWritable(true);
                    }
                    Files.delete(file);
                }
            }
        }
    }
}
