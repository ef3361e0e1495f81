package dev.ledgerwitness.server.testing;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.server.internal.access.TokenStore;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.config.Settings;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A log in a prefix of its own, with key files and a secret that its nodes share. It ends whatever it started. */
public final class TestCluster implements AutoCloseable {
    public static final String ORIGIN = "example.com/ledger";
    private static final AtomicInteger PREFIXES = new AtomicInteger();

    private final String prefix = "log-" + PREFIXES.incrementAndGet();
    private final Map<String, String> settings = new LinkedHashMap<>();
    private final Deque<Runnable> closers = new ArrayDeque<>();
    private final Map<String, Relay> peerWays = new HashMap<>();
    private final ObjectStore store;
    private final Path folder;
    private final Bucket bucket;

    /** Writes new keys, and nothing in the bucket. */
    public TestCluster(ObjectStore store, Path folder) {
        this.store = store;
        this.folder = folder;
        this.bucket = store.bucket(prefix);
        closers.push(bucket::close);
        set(
                "origin=" + ORIGIN,
                "keys.log=" + newKey("log.key"),
                "keys.witness=" + newKey("witness.key"),
                "cluster.bucket=" + bucket.name(),
                "cluster.endpoint=" + store.endpoint(),
                "cluster.secret_file=" + folder.resolve("cluster.secret"));
    }

    public Path newKey(String name) {
        Path file = folder.resolve(name);
        DurableFiles.replaceSecret(file, KeyFiles.encodePrivate(SigningKey.generate(new SecureRandom())));
        return file;
    }

    /** Changes the settings of all that starts from now on. Each is {@code name=value}, and no value unsets it. */
    public TestCluster set(String... changes) {
        settings.putAll(changed(changes));
        settings.values().removeIf(String::isEmpty);
        return this;
    }

    private Map<String, String> changed(String... changes) {
        Map<String, String> all = new LinkedHashMap<>(settings);
        Stream.of(changes).map(change -> change.split("=", 2)).forEach(parts -> all.put(parts[0], parts[1]));
        return all;
    }

    private Map<String, String> environment(String... changes) {
        Map<String, String> environment = new HashMap<>(store.environment());
        changed(changes).forEach((name, value) -> {
            if (!value.isEmpty()) {
                environment.put("LEDGER_SERVER_" + name.toUpperCase(Locale.ROOT).replace('.', '_'), value);
            }
        });
        return environment;
    }

    /** The cluster's settings, for the data directory of that name. */
    public Settings settings(String name, String... changes) {
        Settings all = Settings.defaults().with(Settings.DATA, folder.resolve(name));
        for (Map.Entry<String, String> setting : changed(changes).entrySet()) {
            all = all.with(setting.getKey(), setting.getValue());
        }
        return all;
    }

    /** The command line, with the cluster's settings. */
    public ServerCli cli(String... changes) {
        return new ServerCli(folder, environment(changes));
    }

    /** Makes the log, in the data directory {@code data}. */
    public TestCluster init() {
        cli().ok("cluster init");
        return this;
    }

    /** The way by which the other nodes reach this one. */
    public Relay wayTo(String name) {
        return peerWays.computeIfAbsent(name, any -> own(new Relay()));
    }

    public Relay own(Relay relay) {
        closers.push(relay::close);
        return relay;
    }

    /** A node in this process, on the data directory of that name. */
    public TestServer start(String name, String... changes) {
        return start(name, Clock.systemUTC(), changes);
    }

    public TestServer start(String name, Clock clock, String... changes) {
        Map<String, String> all = changed(changes);
        all.putIfAbsent("cluster.node_url", wayTo(name).url().toString());
        TestServer node = TestServer.start(
                folder.resolve(name),
                clock,
                all.entrySet().stream()
                        .filter(entry -> !entry.getValue().isEmpty())
                        .map(entry -> entry.getKey() + "=" + entry.getValue())
                        .toArray(String[]::new));
        closers.push(node::close);
        wayTo(name).to(node.url());
        return node;
    }

    /** A node in a JVM of its own. It does not wait, so the caller points {@link #wayTo} at it once it listens. */
    public ServerProcess launch(String name, String... changes) {
        Map<String, String> environment = environment(changes);
        environment.put("LEDGER_SERVER_CLUSTER_NODE_URL", wayTo(name).url().toString());
        ServerProcess node = ServerProcess.launch(ServerProcess.java(), folder.resolve(name), environment);
        closers.push(node::kill);
        return node;
    }

    /** The manual's balancer, in front of three nodes. */
    public ServerHandle balancer(List<URI> nodes) throws IOException {
        Nginx nginx = Nginx.start(
                Files.createDirectories(folder.resolve("nginx")),
                "docs/operators/cluster.md",
                IntStream.range(0, 3)
                        .boxed()
                        .collect(Collectors.toMap(
                                i -> "172.30.0.1" + (i + 1) + ":8080",
                                i -> nodes.get(i).getAuthority())));
        closers.push(nginx::close);
        return at("http://" + nginx.address());
    }

    /** Whatever answers at a URL, with the operator's token from {@code data}. */
    public ServerHandle at(String url) {
        String token = token();
        return new ServerHandle() {
            @Override
            public URI url() {
                return URI.create(url);
            }

            @Override
            public Path data() {
                return folder.resolve("data");
            }

            @Override
            public String token() {
                return token;
            }

            @Override
            public void close() {}
        };
    }

    public String token() {
        return new TokenStore(folder.resolve("data")).operatorSecret().orElseThrow();
    }

    /** Sends a write with the operator's token. */
    public Answered post(ServerHandle node, String path, byte[] body) {
        return node.post(path, body, ServerHandle.bearer(token()));
    }

    public static boolean isWriter(ServerHandle node) {
        return node.metric("ledger_cluster_writer") == 1;
    }

    public static void awaitReady(ServerHandle... nodes) {
        for (ServerHandle node : nodes) {
            try {
                ServerHandle.await(
                        node.url() + " to be ready", () -> node.get("/readyz").status() == 200);
            } catch (AssertionError late) {
                throw new AssertionError(node.get("/readyz").text(), late);
            }
        }
    }

    public Bucket bucket() {
        return bucket;
    }

    /** The URL of {@code public/}. */
    public String mirror() {
        return store.publish(prefix);
    }

    @Override
    public void close() {
        while (!closers.isEmpty()) {
            closers.pop().run();
        }
    }
}
