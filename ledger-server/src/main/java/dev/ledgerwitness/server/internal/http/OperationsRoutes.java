package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.log.Ledger;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.List;

/** What probes and scrapers ask. */
final class OperationsRoutes {
    private static final Reply OK = Reply.json(new JsonObject().put("status", "ok"));
    private static final String PROMETHEUS_TEXT = "text/plain; version=0.0.4; charset=utf-8";

    private OperationsRoutes() {}

    static List<Route> probes(Ledger ledger) {
        return List.of(
                Route.get("/healthz", exchange -> OK),
                Route.get(
                        "/readyz",
                        exchange -> ledger.whyNotReady()
                                .map(cause -> Problem.of(cause).reply())
                                .orElse(OK)));
    }

    static Route metrics(PrometheusMeterRegistry registry, WorkerPool scraper) {
        return Route.getLater(
                "/metrics",
                exchange -> exchange.bulk(
                        scraper,
                        () -> Reply.of(200, PROMETHEUS_TEXT, registry.scrape().getBytes(UTF_8))));
    }
}
