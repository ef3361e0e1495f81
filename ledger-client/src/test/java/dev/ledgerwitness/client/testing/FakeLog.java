package dev.ledgerwitness.client.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.log.source.LogSource;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A log on loopback that signs for real, and misbehaves when told to. POSTs obey the key rules and need no token; the
 * {@code append} methods check nothing. Until it is frozen, each checkpoint is of the whole tree and dated by the
 * clock. Logs with one origin have the same keys. Thread-safe.
 */
public final class FakeLog implements AutoCloseable {
    public static final String ORIGIN = "example.test/log";

    static {
        System.setProperty("sun.net.httpserver.nodelay", "true");
    }

    /** An HTTP reply. */
    public static final class Reply {
        final int status;
        final byte[] body;
        private final Map<String, String> headers = new HashMap<>();

        public Reply(int status, byte[] body) {
            this.status = status;
            this.body = body;
        }

        public Reply(int status, String body) {
            this(status, body.getBytes(UTF_8));
        }

        public Reply with(String header, String value) {
            headers.put(header, value);
            return this;
        }

        public byte[] body() {
            return body.clone();
        }
    }

    private final String origin;
    private final Clock clock;
    private final List<NoteSigner> logKeys = new ArrayList<>();
    private final List<NoteKey> retiredKeys = new ArrayList<>();
    private final List<NoteSigner> cosigners = new ArrayList<>();
    private final HttpServer server;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final FakeRoutes routes = new FakeRoutes(this);
    private final List<byte[]> leaves = new ArrayList<>();
    private final List<List<Hash>> levels = new ArrayList<>();
    private final Map<String, UnaryOperator<Reply>> overrides = new ConcurrentHashMap<>();
    private final Queue<String> requests = new LinkedBlockingQueue<>();
    private final AtomicLong bytesServed = new AtomicLong();
    private Frontier frontier = Frontier.empty();
    private Optional<LeafRef> newestKeyEntry = Optional.empty();
    private Optional<SignedCheckpoint> frozen = Optional.empty();
    private volatile boolean down;

    public FakeLog(Clock clock) {
        this(ORIGIN, clock);
    }

    public FakeLog(String origin, Clock clock) {
        this.origin = origin;
        this.clock = clock;
        logKeys.add(NoteSigner.log(origin, TestAuthor.key(origin)));
        cosigners.add(witnessKey(origin + "/witness"));
        try {
            server = HttpServer.create(new InetSocketAddress(InetAddress.getByName("127.0.0.1"), 0), 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        server.createContext("/", this::handle);
        server.setExecutor(threads);
        server.start();
    }

    public static NoteSigner witnessKey(String name) {
        return NoteSigner.witness(name, TestAuthor.key(name));
    }

    public String origin() {
        return origin;
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    public LogSource source() {
        return LogSource.at(url(), Http.DEFAULT);
    }

    public TestAuthor author(long id, String name) {
        return new TestAuthor(origin, id, name);
    }

    /** The log and its URL, with every cosigner in the quorum. */
    public synchronized Policy policy() {
        StringBuilder text = new StringBuilder();
        Stream.concat(logKeys.stream().map(NoteSigner::key), retiredKeys.stream())
                .forEach(key -> text.append("log " + key + " " + url() + "\n"));
        StringBuilder group = new StringBuilder("group everyone all");
        for (int i = 0; i < cosigners.size(); i++) {
            text.append("witness w" + i + " " + cosigners.get(i).key());
            text.append(i == 0 ? "\n" : " " + url() + "/witness" + i + "\n");
            group.append(" w").append(i);
        }
        return Policy.parse(text + group.toString() + "\nquorum everyone\n");
    }

    public Path writePolicy(Path file) {
        DurableFiles.replace(file, policy().text().getBytes(UTF_8));
        return file;
    }

    /** From now on a new log key signs beside the old one. */
    public synchronized void replaceKey() {
        logKeys.add(NoteSigner.log(origin, TestAuthor.key("the next log key")));
    }

    /** The old log key stops signing and stays in the policy, and the log's own witness gets a new key. */
    public synchronized void finishReplacingKeys() {
        retiredKeys.add(logKeys.remove(0).key());
        cosigners.set(0, NoteSigner.witness(origin + "/witness", TestAuthor.key("the next witness key")));
    }

    /** Adds an outside witness that cosigns anything, and returns the path at which it shows what it has seen. */
    public synchronized String addWitness(String name) {
        cosigners.add(witnessKey(name));
        String path = "/witness" + (cosigners.size() - 1) + "/" + Hash.sha256(origin.getBytes(UTF_8)) + "/checkpoint";
        override(path, reply -> new Reply(200, checkpoint().bytes()));
        return path;
    }

    public synchronized Leaf append(Entry entry) {
        return append(entry, clock.instant());
    }

    public synchronized Leaf append(Entry entry, Instant time) {
        return append(entry, time, newestKeyEntry);
    }

    /** Later leaves carry on from this one's {@code prev_key_entry}, right or wrong. */
    public synchronized Leaf append(Entry entry, Instant time, Optional<LeafRef> prevKeyEntry) {
        Leaf leaf = Leaf.of(size(), time, prevKeyEntry, entry);
        add(leaf.bytes());
        newestKeyEntry = leaf.newestKeyEntry();
        return leaf;
    }

    /** Appends anchors by a key that nobody has pinned. */
    public synchronized void appendAnchors(int count) {
        Hash key = TestAuthor.fingerprint("filler");
        for (int i = 0; i < count; i++) {
            append(TestAuthor.anchor(key, "filler-" + size()));
        }
    }

    /** Returns the leaf's index. */
    public synchronized long appendRaw(byte[] leaf) {
        add(leaf.clone());
        parsed(size() - 1).ifPresent(readable -> newestKeyEntry = readable.newestKeyEntry());
        return size() - 1;
    }

    private void add(byte[] leaf) {
        leaves.add(leaf);
        frontier.append(TreeHash.leaf(leaf), (level, index, hash) -> {
            if (level == levels.size()) {
                levels.add(new ArrayList<>());
            }
            levels.get(level).add(hash);
        });
    }

    /** Forgets every later leaf. Appending after this forks the log. */
    public synchronized void rollBackTo(long size) {
        rebuild(List.copyOf(leaves.subList(0, (int) size)));
    }

    /** Changes an old leaf, and signs the tree that results. */
    public synchronized void rewrite(long index, byte[] leaf) {
        List<byte[]> changed = new ArrayList<>(leaves);
        changed.set((int) index, leaf);
        rebuild(changed);
    }

    private void rebuild(List<byte[]> from) {
        leaves.clear();
        levels.clear();
        frontier = Frontier.empty();
        newestKeyEntry = Optional.empty();
        from.forEach(this::appendRaw);
    }

    /** A second server with the same keys and the first {@code size} leaves. The caller closes it. */
    public synchronized FakeLog fork(long size) {
        FakeLog other = new FakeLog(origin, clock);
        other.cosigners.addAll(cosigners.subList(1, cosigners.size()));
        other.rebuild(leaves.subList(0, (int) size));
        return other;
    }

    public synchronized long size() {
        return leaves.size();
    }

    public synchronized byte[] leaf(long index) {
        return leaves.get((int) index).clone();
    }

    synchronized Optional<Leaf> parsed(long index) {
        try {
            return Optional.of(Leaf.parse(leaf(index)));
        } catch (LedgerException e) {
            return Optional.empty();
        }
    }

    synchronized Hash subtree(int level, long index) {
        return levels.get(level).get((int) index);
    }

    Instant now() {
        return clock.instant();
    }

    /** What {@code /checkpoint} serves now. */
    public synchronized SignedCheckpoint checkpoint() {
        return frozen.orElseGet(() -> checkpoint(size(), clock.instant()));
    }

    public synchronized SignedCheckpoint checkpoint(long size, Instant time) {
        return sign(new Checkpoint(origin, Frontier.read(this::subtree, size).head()), time);
    }

    public synchronized SignedCheckpoint sign(Checkpoint checkpoint, Instant time) {
        return new SignedCheckpoint(
                checkpoint,
                Stream.concat(logKeys.stream(), cosigners.stream())
                        .map(signer -> signer.sign(checkpoint, time))
                        .toList());
    }

    public synchronized ProofFile proof(long index) {
        return proof(index, checkpoint());
    }

    public synchronized ProofFile proof(long index, SignedCheckpoint checkpoint) {
        long size = checkpoint.checkpoint().head().size();
        return new ProofFile(leaf(index), index, InclusionProof.prove(this::subtree, index, size), checkpoint);
    }

    /** Serves the present checkpoint from now on. */
    public synchronized void freeze() {
        replay(checkpoint());
    }

    public synchronized void replay(SignedCheckpoint checkpoint) {
        frozen = Optional.of(checkpoint);
    }

    public synchronized void thaw() {
        frozen = Optional.empty();
    }

    /** Without its API the log is a static mirror. */
    public synchronized void serveApi(boolean on) {
        routes.api = on;
    }

    public synchronized void hideFromKeyEntries(long index) {
        routes.hidden.add(index);
    }

    /** Changes the reply for a path such as {@code /tile/0/000.p/3}, whatever its query. The change may block. */
    public void override(String path, UnaryOperator<Reply> change) {
        overrides.put(path, change);
    }

    public void override(String path, int status, String body) {
        override(path, reply -> new Reply(status, body));
    }

    public void restore(String path) {
        overrides.remove(path);
    }

    /** While down, the log hangs up on every request. */
    public void setDown(boolean isDown) {
        down = isDown;
    }

    /** The path and query of each request so far. */
    public List<String> requests() {
        return List.copyOf(requests);
    }

    public long bytesServed() {
        return bytesServed.get();
    }

    public void resetCounts() {
        requests.clear();
        bytesServed.set(0);
    }

    private void handle(HttpExchange exchange) throws IOException {
        try (exchange) {
            URI url = exchange.getRequestURI();
            requests.add(url.toString());
            byte[] body = exchange.getRequestBody().readAllBytes();
            if (down) {
                return;
            }
            Reply reply;
            synchronized (this) {
                reply = routes.answer(exchange.getRequestMethod(), url, body);
            }
            reply = overrides.getOrDefault(url.getPath(), same -> same).apply(reply);
            bytesServed.addAndGet(reply.body.length);
            reply.headers.forEach(exchange.getResponseHeaders()::set);
            exchange.sendResponseHeaders(reply.status, reply.body.length == 0 ? -1 : reply.body.length);
            exchange.getResponseBody().write(reply.body);
        }
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
