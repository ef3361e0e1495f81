package dev.ledgerwitness.client.internal.cli.bench;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.http.BearerToken;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.bench.BenchAuthor;
import dev.ledgerwitness.client.internal.bench.Manifests;
import dev.ledgerwitness.client.internal.bench.Measurement;
import dev.ledgerwitness.client.internal.bench.ScratchLog;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code ledger bench}. It never reads the configured log or its token, so a slip cannot reach them. */
@Command(
        name = "bench",
        description = {
            "Measure how fast a scratch log anchors.",
            "Entries can never be removed, so this writes only to a log whose origin ends in /scratch or /scratch-NAME."
        },
        footer = {
            "  ledger-server serve --data scratch --origin localhost/scratch &",
            "  ledger bench --log http://127.0.0.1:8080 --token-file scratch/operator.token"
        })
public final class BenchCommand extends JsonCommand {
    private static final Duration LONGEST = Duration.ofHours(1);
    private static final List<Integer> PERCENTILES = List.of(50, 90, 99, 100);

    @Option(names = "--log", required = true, paramLabel = "URL", description = "The scratch log.")
    String url;

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "Its token, which allows pins and lifts the rate limit.")
    Optional<Path> tokenFile = Optional.empty();

    @Option(names = "--count", paramLabel = "N", description = "Manifests to anchor (default: 20000).")
    int count = 20_000;

    @Option(names = "--duration", paramLabel = "TIME", description = "Stop sending after this long (default: 1m).")
    Duration duration = Duration.ofMinutes(1);

    @Option(names = "--keys", paramLabel = "N", description = "Authors to register and sign with (default: 100).")
    int keys = 100;

    @Option(
            names = "--connections",
            paramLabel = "N",
            description = "Requests in flight; 1 times a lone submitter (default: 64).")
    int connections = 64;

    @Override
    protected int run() {
        requireRange("--count", count, 1_000_000);
        requireRange("--keys", keys, 10_000);
        requireRange("--connections", connections, 1024);
        if (duration.isZero() || duration.compareTo(LONGEST) > 0) {
            throw usage("--duration must be from 1ms to " + Durations.format(LONGEST));
        }
        // The JDK otherwise keeps five connections, and the run would time handshakes.
        System.setProperty("http.maxConnections", Integer.toString(Math.max(5, connections)));
        ScratchLog log = new ScratchLog(
                Urls.prefix(url),
                tokenFile.map(file -> BearerToken.read(file, false)),
                Http.forCommand(context().environment()));
        List<BenchAuthor> authors = BenchAuthor.generate(keys);
        console().note("Registering " + Console.count(keys, "key", "keys") + " in " + log.origin() + "...");
        register(log, authors);
        console().note("Signing " + Console.count(count, "manifest", "manifests") + "...");
        Manifests manifests = new Manifests(authors, count);
        console().note("Anchoring for at most " + Durations.format(duration) + "...");
        Measurement result = log.anchor(manifests, connections, duration);
        if (json) {
            console().json(toJson(result).put("origin", log.origin()).put("manifest_bytes", manifests.get(0).length));
        } else {
            print(result);
        }
        return ExitCode.OK;
    }

    private void register(ScratchLog log, List<BenchAuthor> authors) {
        try {
            log.register(authors, connections);
        } catch (LedgerException e) {
            if (e.code() == Code.UNAUTHORIZED) {
                throw new LedgerException(
                        e.code(),
                        tokenFile.isPresent()
                                ? e.getMessage()
                                : "the log needs its token to register keys; give its operator.token as --token-file",
                        e);
            }
            throw e;
        }
    }

    private static void requireRange(String option, int value, int most) {
        if (value < 1 || value > most) {
            throw usage(option + " must be from 1 to " + most + ", not " + value);
        }
    }

    private JsonObject toJson(Measurement result) {
        JsonObject latency = new JsonObject();
        PERCENTILES.forEach(
                percent -> latency.put(label(percent), result.latency(percent).toNanos() / 1000));
        JsonObject shed = new JsonObject();
        result.shed().forEach((status, times) -> shed.put(status.toString(), times));
        return new JsonObject()
                .put("anchored", result.anchored())
                .put("elapsed_ms", result.elapsed().toMillis())
                .put("anchors_per_second", result.perSecond())
                .put("latency_us", latency)
                .put("shed", shed)
                .put("receipts_verified", result.verified())
                .put("keys", keys)
                .put("connections", connections);
    }

    private void print(Measurement result) {
        console()
                .line("Anchored  " + result.anchored() + " of " + count + " in " + Durations.format(result.elapsed())
                        + ", over " + Console.count(connections, "connection", "connections"));
        console().line("Rate      " + result.perSecond() + " a second");
        console()
                .line(PERCENTILES.stream()
                        .map(percent -> String.format(
                                Locale.ROOT,
                                "%s %.1f ms",
                                label(percent),
                                result.latency(percent).toNanos() / 1e6))
                        .collect(Collectors.joining(", ", "Latency   ", "")));
        console().line("Verified  a sample of " + Console.count(result.verified(), "receipt", "receipts"));
        result.shed().forEach((status, times) -> console().line("Shed      " + times + " with HTTP " + status));
        if (result.shed().containsKey(429)) {
            console().warn("this measured the log's rate limit; a --token-file lifts it");
        }
    }

    private static String label(int percent) {
        return percent == 100 ? "max" : "p" + percent;
    }
}
