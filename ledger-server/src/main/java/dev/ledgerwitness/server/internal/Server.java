package dev.ledgerwitness.server.internal;

import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.access.AccessList;
import dev.ledgerwitness.server.internal.access.TokenStore;
import dev.ledgerwitness.server.internal.cluster.Node;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.http.HttpApi;
import dev.ledgerwitness.server.internal.log.Deployment;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.witness.Witness;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.File;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** A running server: the log, the witness, and the HTTP interface to both. Several can run in one process. */
public final class Server implements AutoCloseable {
    /** What closes each part, the last started first. */
    private final Deque<Runnable> closers = new ArrayDeque<>();

    private final Ledger ledger;
    private final TokenStore tokenStore;
    private final Witness witness;
    private final HttpApi http;

    private Server(Settings settings, Clock clock) {
        try {
            // Read first, so that a mistake in it stops the start before anything is written.
            Optional<SigstoreTrust> sigstore =
                    settings.get(Settings.SIGSTORE_TRUSTED_ROOT).map(SigstoreTrust::read);
            PrometheusMeterRegistry metrics = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
            closers.push(metrics::close);
            Optional<Node> node = settings.cluster().map(any -> new Node(settings, clock, metrics));
            node.ifPresent(joined -> closers.push(joined::close));
            Deployment deployment =
                    node.map(Deployment.class::cast).orElseGet(() -> Deployment.alone(settings.log(), clock));
            ledger = Ledger.open(settings.data(), settings.log(), deployment, clock, metrics);
            closers.push(ledger::close);
            node.ifPresent(joined -> {
                joined.attach(ledger);
                closers.push(joined::finish);
            });
            tokenStore = node.map(Node::tokens).orElseGet(() -> new TokenStore(settings.data()));
            tokenStore.initialize();
            AccessList access = new AccessList(tokenStore, clock);
            closers.push(access::close);
            witness = new Witness(
                    settings.data().resolve("witness"),
                    settings.get(Settings.WITNESS_FOR),
                    ledger.origin(),
                    ledger.witnessSigners(),
                    clock);
            measureProcess(metrics, settings.data());
            http = new HttpApi(settings, ledger, node, access, witness, sigstore, metrics);
            closers.push(http::close);
            node.ifPresent(joined -> {
                closers.push(joined::resign);
                joined.start(ledger);
            });
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Returns once the server answers. A data directory with no log in it gets a new one, or its cluster's. */
    public static Server start(Settings settings, Clock clock) {
        settings.requireConsistent();
        return new Server(settings, clock);
    }

    private void measureProcess(MeterRegistry metrics, Path data) {
        JvmGcMetrics collections = new JvmGcMetrics();
        closers.push(collections::close);
        List<MeterBinder> binders = List.of(
                collections,
                new JvmMemoryMetrics(),
                new JvmThreadMetrics(),
                new ProcessorMetrics(),
                new FileDescriptorMetrics(),
                new UptimeMetrics());
        binders.forEach(binder -> binder.bindTo(metrics));
        File disk = data.toFile();
        Gauge.builder("ledger.disk.free", disk::getUsableSpace)
                .baseUnit("bytes")
                .register(metrics);
        Gauge.builder("ledger.disk.size", disk::getTotalSpace).baseUnit("bytes").register(metrics);
    }

    /** The URL that the policy gives clients, without a final slash. */
    public URI url() {
        return http.url();
    }

    public HttpApi http() {
        return http;
    }

    public Ledger ledger() {
        return ledger;
    }

    public Witness witness() {
        return witness;
    }

    public TokenStore tokens() {
        return tokenStore;
    }

    /** Fails if the operator has withdrawn it. */
    public String operatorToken() {
        return tokenStore
                .operatorSecret()
                .orElseThrow(() -> new LedgerException(
                        Code.NOT_FOUND, "there is no operator token; `ledger-server token create operator` makes one"));
    }

    /** Answers the requests in flight, then closes the log. Calling it again does nothing. */
    @Override
    public synchronized void close() {
        while (!closers.isEmpty()) {
            closers.pop().run();
        }
    }
}
