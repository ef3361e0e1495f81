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
                Route.get("/healthz", exchange -> OK).openTo(Gate.Audience.ANYONE),
                Route.get("/readyz", exchange -> readiness(ledger, exchange)).openTo(Gate.Audience.ANYONE));
    }

    /** The cause can name witnesses and sizes, so it is for readers. */
    private static Reply readiness(Ledger ledger, Exchange exchange) {
        return ledger.whyNotReady()
                .map(Problem::of)
                .map(problem -> exchange.refusalToRead().isEmpty()
                        ? problem
                        : problem.withDetail(
                                "the log takes no writes now; send a token with the scope read to see why"))
                .map(Problem::reply)
                .orElse(OK);
    }

    static Route metrics(PrometheusMeterRegistry registry, WorkerPool scraper) {
        return Route.getLater(
                "/metrics",
                exchange -> exchange.bulk(
                        scraper,
                        () -> Reply.of(200, PROMETHEUS_TEXT, registry.scrape().getBytes(UTF_8))));
    }
}
