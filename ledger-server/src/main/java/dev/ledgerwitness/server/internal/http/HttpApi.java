package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.server.internal.access.AccessList;
import dev.ledgerwitness.server.internal.access.RateLimiter;
import dev.ledgerwitness.server.internal.cluster.Node;
import dev.ledgerwitness.server.internal.config.Address;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.explorer.ExplorerPages;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.witness.Witness;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.ext.web.Router;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The server's listeners, with their routes and threads. */
public final class HttpApi implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(HttpApi.class);
    private static final int CORES = Runtime.getRuntime().availableProcessors();

    /** Checking the largest manifest can take half of this much heap. */
    private static final long HEAP_PER_CHECKER = 256L << 20;

    private final Vertx vertx = Vertx.vertx(new VertxOptions()
            .setEventLoopPoolSize(CORES)
            .setDisableTCCL(true)
            .setFileSystemOptions(
                    new FileSystemOptions().setClassPathResolvingEnabled(false).setFileCachingEnabled(false)));
    private final WorkerPool checkers = new WorkerPool("large manifests", checkerCount(), 1024);
    private final WorkerPool readers = new WorkerPool("reads", Math.min(Math.max(2, CORES), 8), 1024);
    private final WorkerPool cosigners = new WorkerPool("witness requests", 4, 256);
    private final WorkerPool scraper = new WorkerPool("scrapes", 1, 16);
    private final List<Listener> listeners = new ArrayList<>();
    private final List<Route> routes = new ArrayList<>();
    private final Settings settings;
    private final PrometheusMeterRegistry registry;
    private final Gate gate;
    private final Appeals appeals;
    private final KeylessChecker keyless;
    private final URI localUrl;

    /** Returns once it is listening. */
    public HttpApi(
            Settings settings,
            Ledger ledger,
            Optional<Node> node,
            AccessList access,
            Witness witness,
            Optional<SigstoreTrust> sigstore,
            PrometheusMeterRegistry registry) {
        this.settings = settings;
        this.registry = registry;
        gate = new Gate(access::identify, settings.get(Settings.READS) == Settings.Reads.TOKEN);
        keyless = new KeylessChecker(sigstore, checkers);
        appeals = new Appeals(settings.get(Settings.CONNECTIONS));
        try {
            Optional<PemKeyCertOptions> tls = Tls.load(settings, vertx);
            // The policy holds the URL, whose port may be known only once it is bound.
            CompletableFuture<Reply> policy = new CompletableFuture<>();
            routes.addAll(new WriteRoutes(ledger, access, checkers, keyless, appeals, settings).routes());
            routes.addAll(new TreeRoutes(ledger, readers).routes());
            routes.addAll(new EntryRoutes(ledger, readers).routes());
            routes.addAll(new AuthorRoutes(ledger, readers).routes());
            routes.addAll(new StandingRoutes(ledger, readers).routes());
            Optional<Forwarding> forwarding =
                    node.map(joined -> new Forwarding(vertx, joined, ledger, settings, registry));
            forwarding.ifPresent(toWriter -> routes.replaceAll(toWriter::ofLog));
            // Whoever may write needs the policy, to check its receipts.
            routes.add(Route.getLater("/v1/policy", exchange -> exchange.await(policy))
                    .openTo(Gate.Audience.TOKEN_HOLDERS));
            RateLimiter witnessRate = new RateLimiter(settings.get(Settings.WRITES_PER_SECOND), System::nanoTime);
            routes.addAll(new WitnessRoutes(witness, cosigners, witnessRate).routes());
            routes.add(description());
            addOperations(ledger, forwarding);
            localUrl = listen(tls).url(tls.isPresent() ? "https" : "http");
            policy.complete(
                    Reply.text(ledger.policy(Optional.of(url().toString())).text()));
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private static int checkerCount() {
        return (int) Math.max(1, Math.min(CORES / 2, Runtime.getRuntime().maxMemory() / HEAP_PER_CHECKER));
    }

    private static Route description() {
        try (InputStream in = Objects.requireNonNull(HttpApi.class.getResourceAsStream("openapi.json"))) {
            Reply description = Reply.of(200, Reply.JSON, in.readAllBytes());
            return Route.get("/openapi.json", exchange -> description);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** With an address of their own, metrics are served only there, and public load cannot use up its connections. */
    private void addOperations(Ledger ledger, Optional<Forwarding> forwarding) {
        List<Route> operations = new ArrayList<>(OperationsRoutes.probes(ledger));
        forwarding.ifPresent(toWriter -> operations.replaceAll(toWriter::ofProbe));
        routes.addAll(operations);
        Route metrics = OperationsRoutes.metrics(registry, scraper);
        Optional<Address> address = settings.get(Settings.METRICS_LISTEN);
        if (address.isEmpty()) {
            routes.add(metrics);
            return;
        }
        operations.add(metrics);
        ListenerLimits limits = ListenerLimits.of(settings);
        listeners.add(new Listener(
                vertx,
                address.get(),
                Optional.empty(),
                limits,
                1,
                () -> new EventLoop(vertx, operations, router -> {}, gate, limits, registry)));
    }

    private Address listen(Optional<PemKeyCertOptions> tls) {
        ListenerLimits limits = ListenerLimits.of(settings);
        Gauge.builder("ledger.http.connections", limits.connections()::open)
                .description("Open connections")
                .register(registry);
        Map.of("request", limits.bodies(), "reply", limits.replies())
                .forEach((kind, budget) -> Gauge.builder("ledger.http.in.flight", budget::used)
                        .description("Memory held for large bodies, against limits.bytes_in_flight")
                        .baseUnit("bytes")
                        .tag("kind", kind)
                        .register(registry));
        Consumer<Router> pages = new ExplorerPages();
        Listener listener = new Listener(
                vertx,
                settings.get(Settings.LISTEN),
                tls,
                limits,
                CORES,
                () -> new EventLoop(vertx, routes, pages, gate, limits, registry));
        listeners.add(listener);
        return listener.address();
    }

    /** Where this machine reaches the server. */
    public URI localUrl() {
        return localUrl;
    }

    /** Where clients are told to reach it. That is never taken from a request. */
    public URI url() {
        return settings.get(Settings.PUBLIC_URL).orElse(localUrl);
    }

    public URI metricsUrl() {
        boolean separate = settings.get(Settings.METRICS_LISTEN).isPresent();
        return (separate ? listeners.get(0).address().url("http") : localUrl).resolve("/metrics");
    }

    /** Each operation, such as {@code GET /checkpoint}, with the query parameters that it takes. */
    public Map<String, List<String>> operations() {
        return routes.stream()
                .collect(Collectors.toMap(route -> route.method() + " " + route.path(), Route::parameters));
    }

    /** Stops accepting, answers the requests in flight, and returns when no thread of ours can touch the log. */
    @Override
    public void close() {
        Duration timeout = settings.get(Settings.DRAIN_TIMEOUT);
        await(
                Future.join(listeners.stream()
                        .map(listener -> listener.drain(timeout))
                        .toList()),
                timeout);
        List.of(checkers, readers, cosigners, scraper).forEach(WorkerPool::close);
        keyless.close();
        appeals.close();
        await(vertx.close(), timeout);
    }

    private static void await(Future<?> stopping, Duration timeout) {
        try {
            stopping.toCompletionStage()
                    .toCompletableFuture()
                    .orTimeout(timeout.plusSeconds(1).toMillis(), TimeUnit.MILLISECONDS)
                    .join();
        } catch (CompletionException e) {
            LOG.warn("some connections were cut, as they did not close within limits.drain_timeout");
        }
    }
}
