package dev.ledgerwitness.client.internal.log.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A monitor's figures in Prometheus's text format. No label holds anything that the log chose. Thread-safe. */
public final class MonitorMetrics implements AutoCloseable {
    private final Map<Event.Level, Long> events = new EnumMap<>(Event.Level.class);
    private MonitorStatus status = new MonitorStatus("", 0, 0, Optional.empty(), List.of(), 0, List.of(), 0);
    private boolean proven;
    private long size;
    private long audited;
    private Optional<Instant> lastPass = Optional.empty();
    private Optional<Runnable> stop = Optional.empty();

    public synchronized void update(MonitorStatus newest) {
        status = newest;
        progress(newest.audited(), newest.size());
    }

    public synchronized void count(Event event) {
        events.merge(event.level(), 1L, Long::sum);
        // A fault shows at once, and not only when a long pass ends.
        proven |= event.level() == Event.Level.PROVEN;
    }

    public synchronized void progress(long auditedSoFar, long treeSize) {
        audited = auditedSoFar;
        size = treeSize;
    }

    public synchronized void passed(MonitorStatus result, Instant at) {
        update(result);
        lastPass = Optional.of(at);
    }

    public synchronized String text() {
        StringBuilder out = new StringBuilder();
        gauge(out, "misbehaved", "1 once the log is proven to have misbehaved.", proven || status.misbehaved() ? 1 : 0);
        gauge(out, "undecided", "1 if the last pass left the log in doubt.", status.undecided() ? 1 : 0);
        gauge(out, "faults", "Proven faults, over all runs.", status.faultCount());
        gauge(out, "tree_size", "Entries under the newest checkpoint accepted.", size);
        gauge(out, "audited_entries", "Entries checked.", audited);
        gauge(out, "webhook_backlog", "Events that the webhook has yet to take.", status.undelivered());
        status.signedTime()
                .ifPresent(time ->
                        gauge(out, "signed_timestamp_seconds", "The log's signed time.", time.getEpochSecond()));
        lastPass.ifPresent(
                time -> gauge(out, "last_pass_timestamp_seconds", "When the last pass ended.", time.getEpochSecond()));
        describe(out, "events_total", "counter", "Events since this process started.");
        for (Event.Level level : Event.Level.values()) {
            out.append("ledger_monitor_events_total{level=\"" + level.wireName() + "\"} "
                    + events.getOrDefault(level, 0L) + "\n");
        }
        return out.toString();
    }

    private static void gauge(StringBuilder out, String name, String help, long value) {
        describe(out, name, "gauge", help);
        out.append("ledger_monitor_" + name + " " + value + "\n");
    }

    private static void describe(StringBuilder out, String name, String type, String help) {
        out.append(
                "# HELP ledger_monitor_" + name + " " + help + "\n# TYPE ledger_monitor_" + name + " " + type + "\n");
    }

    /** Serves {@code /metrics} at {@code HOST:PORT}, or at a port of 127.0.0.1, and returns the URL. */
    public synchronized String serve(String address) {
        Matcher parts = Pattern.compile("(?:(.+):|:?)([0-9]{1,5})").matcher(Text.trim(address));
        if (!parts.matches() || Integer.parseInt(parts.group(2)) > 0xFFFF) {
            throw new FormatException(Text.quote(address) + " is not a port, or an address such as 127.0.0.1:9464");
        }
        String host = Objects.requireNonNullElse(parts.group(1), "127.0.0.1");
        // Without a limit, in seconds, a few idle connections would hold every thread.
        System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "10");
        try {
            HttpServer server = HttpServer.create(
                    new InetSocketAddress(InetAddress.getByName(host), Integer.parseInt(parts.group(2))), 0);
            ExecutorService threads = Executors.newFixedThreadPool(4);
            server.createContext("/", this::answer);
            server.setExecutor(threads);
            server.start();
            stop = Optional.of(() -> {
                server.stop(0);
                threads.shutdownNow();
            });
            return "http://" + host + ":" + server.getAddress().getPort() + "/metrics";
        } catch (IOException e) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "cannot serve metrics at " + Text.quote(address) + ": "
                            + Text.printable(String.valueOf(e.getMessage())),
                    e);
        }
    }

    private void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            if (!"/metrics".equals(exchange.getRequestURI().getPath())) {
                exchange.sendResponseHeaders(404, -1);
            } else if (!exchange.getRequestMethod().equals("GET")) {
                exchange.getResponseHeaders().set("Allow", "GET");
                exchange.sendResponseHeaders(405, -1);
            } else {
                byte[] body = text().getBytes(UTF_8);
                exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
                exchange.sendResponseHeaders(200, body.length);
                exchange.getResponseBody().write(body);
            }
        }
    }

    @Override
    public synchronized void close() {
        stop.ifPresent(Runnable::run);
    }
}
