package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import dev.ledgerwitness.server.internal.cluster.Node;
import dev.ledgerwitness.server.internal.cluster.protocol.Member;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.log.Ledger;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpMethod;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes any node of a cluster answer as if it were the only one. Writes go to the writer, and so do the reads on which a
 * follower could be behind. A request is passed on once at most, so nodes that disagree on the writer cannot loop.
 */
final class Forwarding {
    /** The reads whose answers never change, which a follower gives itself if it has them. */
    private static final Set<String> SETTLED =
            Set.of("/tile/{path}", "/v1/entries/{index}", "/v1/proofs/inclusion", "/v1/proofs/consistency");

    private static final Duration READ_PATIENCE = Duration.ofMillis(1500);
    private static final Duration REFRESH_PATIENCE = Duration.ofSeconds(1);

    /** How much longer than a takeover a write waits for a writer, and how long it does on a node that is stopping. */
    private static final Duration WRITE_MARGIN = Duration.ofSeconds(3);

    /** How soon a write goes again to a writer that did not answer. To a new one it goes at once. */
    private static final Duration RETRY = Duration.ofMillis(500);

    private static final long GLANCE_MILLIS = 25;
    private static final int HELD_BYTES = 16 << 20;
    private static final int LEAST_HELD_BYTES = 2048;
    private static final int MAX_WAITING = 4096;

    /** One kind of write, with the memory for the bodies that are kept until a writer has answered. */
    private record Lane(String what, int limit, WriterClient client, MemoryBudget held) {}

    private final Vertx vertx;
    private final Node node;
    private final Member member;
    private final Ledger ledger;
    private final Voucher voucher;
    private final WriterClient reads;
    private final Lane anchors;
    private final Lane statements;
    private final Duration quorumTimeout;

    /** Each connection has a place for one statement, so a flood can delay a revocation but not displace it. */
    private final Set<Connection> placed = ConcurrentHashMap.newKeySet();

    Forwarding(Vertx vertx, Node node, Ledger ledger, Settings settings, MeterRegistry metrics) {
        this.vertx = vertx;
        this.node = node;
        this.member = node.member();
        this.ledger = ledger;
        this.voucher = new Voucher(node.authenticator());
        this.quorumTimeout = settings.get(Settings.QUORUM_TIMEOUT);
        int connections = settings.get(Settings.CONNECTIONS);
        Duration idle = settings.get(Settings.IDLE_TIMEOUT);
        reads = new WriterClient(vertx, "reads", Math.max(1, connections / 64), MAX_WAITING, idle, metrics);
        anchors = new Lane(
                "the manifest",
                VerifiedManifest.MAX_BYTES,
                new WriterClient(vertx, "anchors", Math.max(1, connections / 4), MAX_WAITING, idle, metrics),
                new MemoryBudget(HELD_BYTES));
        int statementsHeld = connections + HELD_BYTES / LEAST_HELD_BYTES;
        statements = new Lane(
                "the statement",
                SignedStatement.MAX_BYTES,
                new WriterClient(vertx, "statements", Math.max(1, connections / 32), statementsHeld, idle, metrics),
                new MemoryBudget(HELD_BYTES));
    }

    /** For a route that reads or writes the log. */
    Route ofLog(Route route) {
        if (route.method().equals(HttpMethod.POST)) {
            Lane lane = route.path().equals("/v1/anchors") ? anchors : statements;
            return route.handledBy(exchange -> new Visit(exchange, route).write(lane));
        }
        return route.handledBy(
                SETTLED.contains(route.path())
                        ? exchange -> new Visit(exchange, route).readSettled()
                        : exchange -> new Visit(exchange, route).readNewest(true));
    }

    /** A follower is ready if it is sound itself, and can reach a writer that is ready. */
    Route ofProbe(Route route) {
        return route.path().equals("/readyz")
                ? route.handledBy(exchange -> new Visit(exchange, route).readiness())
                : route;
    }

    /** One request. Only its event loop touches it. */
    private final class Visit {
        private final long arrived = System.nanoTime();
        private final Exchange exchange;
        private final Route route;
        private final boolean fromNode;

        Visit(Exchange exchange, Route route) {
            this.exchange = exchange;
            this.route = route;
            Optional<InetAddress> client = voucher.check(exchange, route);
            client.ifPresent(exchange::comesFromNodeFor);
            this.fromNode = client.isPresent();
        }

        Future<Reply> readSettled() {
            return readHere().recover(failure -> isBehind(failure) ? readNewest(true) : Future.failedFuture(failure));
        }

        Future<Reply> readNewest(boolean first) {
            if (member.leads()) {
                // A new writer has yet to publish what it took over, and receipts for that are out already.
                return until(() -> ledger.view().size() >= member.inherited(), READ_PATIENCE)
                        .compose(this::readWhatIsHere);
            }
            if (fromNode) {
                return Future.failedFuture(misdirected());
            }
            Optional<Member.Writer> asked = member.writer();
            return ask(reads, null, READ_PATIENCE).recover(failure -> {
                if (!(failure instanceof WriterClient.NoAnswer)) {
                    return Future.failedFuture(failure);
                }
                // The bucket has all that the writer gave a receipt for, and may name another writer.
                return !first
                        ? readWhatIsHere(isCurrent())
                        : refresh()
                                .compose(any -> member.writer().equals(asked) && hasPassed(READ_PATIENCE, arrived)
                                        ? readWhatIsHere(isCurrent())
                                        : readNewest(false));
            });
        }

        /** Whether this node shows all that the journal had when the request came. */
        private boolean isCurrent() {
            return member.sizeSince(arrived).stream()
                    .anyMatch(size -> ledger.view().size() >= size);
        }

        /** A node that may be behind serves what it has, but must not call a tile missing that another node has promised. */
        private Future<Reply> readWhatIsHere(boolean isCurrent) {
            return readHere()
                    .recover(
                            failure -> Future.failedFuture(
                                    isCurrent || !is(Code.NOT_FOUND, failure)
                                            ? failure
                                            : new Problem(
                                                    Code.NOT_READY,
                                                    "this node lacks that, and may be behind its cluster; try again shortly, or at another node")));
        }

        private Future<Reply> readHere() {
            return ledger.witnessedHead().isPresent()
                    ? handleHere()
                    : Future.failedFuture(
                            new Problem(
                                    Code.QUORUM_UNAVAILABLE,
                                    "this node has no checkpoint yet that the quorum of outside witnesses has cosigned; try again shortly"));
        }

        private Future<Reply> handleHere() {
            try {
                return route.handler().apply(exchange);
            } catch (RuntimeException e) {
                return Future.failedFuture(e);
            }
        }

        private Future<Boolean> refresh() {
            CompletableFuture<?> refreshed = ledger.refresh();
            return until(refreshed::isDone, REFRESH_PATIENCE);
        }

        Future<Reply> readiness() {
            if (fromNode && !member.leads()) {
                return Future.failedFuture(misdirected());
            }
            if (member.leads() || ledger.whyNotReady().isPresent()) {
                return handleHere();
            }
            return ask(reads, null, READ_PATIENCE).recover(failure -> Future.failedFuture(noWriter()));
        }

        /** The body is kept until there is an answer, since even the writer may have to hand it to its successor. */
        Future<Reply> write(Lane lane) {
            return exchange.body(lane.what(), lane.limit()).compose(body -> {
                if (lane.equals(statements) && placed.add(exchange.connection())) {
                    return deliver(lane, body, System.nanoTime()).andThen(any -> placed.remove(exchange.connection()));
                }
                // What is beyond this counts against the budget for large bodies already.
                int cost = Math.max(LEAST_HELD_BYTES, Math.min(body.length, ListenerLimits.SMALL_BYTES));
                if (lane.held().tryTake(exchange.client(), cost)) {
                    return deliver(lane, body, System.nanoTime())
                            .andThen(any -> lane.held().release(exchange.client(), cost));
                }
                return member.leads()
                        ? writeHere(body)
                        : Future.failedFuture(Problem.overloaded("writes for the writer"));
            });
        }

        /** Sending an entry twice is safe: the second time it gets the first one's leaf. */
        private Future<Reply> deliver(Lane lane, byte[] body, long since) {
            Optional<Member.Writer> asked = member.writer();
            Duration patience = node.takeover().plus(WRITE_MARGIN);
            Future<Reply> attempt = member.leads()
                    ? writeHere(body)
                    : fromNode || ledger.isStopped()
                            ? Future.failedFuture(new WriterClient.NoAnswer())
                            : ask(lane.client(), body, patience.plus(quorumTimeout));
            return attempt.recover(failure -> {
                if (!(failure instanceof WriterClient.NoAnswer || (is(Code.NOT_READY, failure) && !member.leads()))) {
                    return Future.failedFuture(failure);
                }
                if (fromNode) {
                    return Future.failedFuture(misdirected());
                }
                if (ledger.isStopped() || hasPassed(patience, since) || isForsaken()) {
                    return Future.failedFuture(
                            ledger.whyNotReady().map(Problem::of).orElseGet(Forwarding::noWriter));
                }
                return until(() -> hasMovedFrom(asked), RETRY).compose(any -> deliver(lane, body, since));
            });
        }

        private Future<Reply> writeHere(byte[] body) {
            exchange.replay(body);
            return handleHere();
        }

        private Future<Reply> ask(WriterClient client, byte @Nullable [] body, Duration patience) {
            Optional<Member.Writer> writer = member.writer();
            long since = System.nanoTime();
            return writer.isEmpty()
                    ? Future.failedFuture(new WriterClient.NoAnswer())
                    : client.send(
                            writer.get().url(),
                            exchange,
                            voucher.issue(exchange, route),
                            body,
                            () -> hasMovedFrom(writer) || hasPassed(patience, since) || isForsaken());
        }

        private boolean isForsaken() {
            return exchange.connection().isClosed() || node.hasBeenStoppingFor(WRITE_MARGIN);
        }
    }

    private boolean hasMovedFrom(Optional<Member.Writer> writer) {
        return member.leads()
                || (member.writer().isPresent() && !member.writer().equals(writer));
    }

    /** Completes on the caller's event loop, with whether the condition came true in time. */
    private Future<Boolean> until(BooleanSupplier condition, Duration patience) {
        if (condition.getAsBoolean()) {
            return Future.succeededFuture(true);
        }
        long since = System.nanoTime();
        Promise<Boolean> outcome = Promise.promise();
        vertx.setPeriodic(GLANCE_MILLIS, timer -> {
            boolean holds = condition.getAsBoolean();
            if (holds || hasPassed(patience, since)) {
                vertx.cancelTimer(timer);
                outcome.complete(holds);
            }
        });
        return outcome.future();
    }

    private static boolean hasPassed(Duration time, long since) {
        return System.nanoTime() - since >= time.toNanos();
    }

    private static boolean isBehind(Throwable failure) {
        return is(Code.NOT_FOUND, failure) || is(Code.QUORUM_UNAVAILABLE, failure);
    }

    private static boolean is(Code code, Throwable failure) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        return (cause instanceof LedgerException known && known.code() == code)
                || (cause instanceof Problem problem && problem.is(code));
    }

    private static Problem misdirected() {
        return new Problem(
                WriterClient.MISDIRECTED, Code.NOT_READY.wireName(), "this node is not the cluster's writer");
    }

    private static Problem noWriter() {
        return new Problem(
                Code.NOT_READY, "this node cannot reach the cluster's writer; try again shortly, or at another node");
    }
}
