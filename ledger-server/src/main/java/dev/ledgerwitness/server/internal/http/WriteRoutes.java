package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import dev.ledgerwitness.server.internal.access.AccessList;
import dev.ledgerwitness.server.internal.access.Block;
import dev.ledgerwitness.server.internal.access.Caller;
import dev.ledgerwitness.server.internal.access.RateLimiter;
import dev.ledgerwitness.server.internal.access.Scope;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.Receipt;
import dev.ledgerwitness.server.internal.sequencer.Admission;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** The two ways into the log, and who may take them. */
final class WriteRoutes {
    private final Ledger ledger;
    private final AccessList access;
    private final WorkerPool checkers;
    private final KeylessChecker keyless;
    private final Appeals appeals;
    private final ReceiptJson receipts = new ReceiptJson();
    private final boolean isPrivate;
    private final boolean openRegistration;
    private final boolean openAnchors;

    // Each kind has its own rate, so that anchors from an address never use up its owner's chance to revoke.
    private final RateLimiter anchorRate;
    private final RateLimiter statementRate;

    WriteRoutes(
            Ledger ledger,
            AccessList access,
            WorkerPool checkers,
            KeylessChecker keyless,
            Appeals appeals,
            Settings settings) {
        this.ledger = ledger;
        this.access = access;
        this.checkers = checkers;
        this.keyless = keyless;
        this.appeals = appeals;
        isPrivate = settings.get(Settings.READS) == Settings.Reads.TOKEN;
        openRegistration = settings.get(Settings.REGISTRATION) == Settings.Registration.OPEN;
        openAnchors = settings.get(Settings.ANCHORS) == Settings.Anchors.OPEN;
        anchorRate = new RateLimiter(settings.get(Settings.WRITES_PER_SECOND), System::nanoTime);
        statementRate = new RateLimiter(settings.get(Settings.WRITES_PER_SECOND), System::nanoTime);
    }

    List<Route> routes() {
        return List.of(
                Route.post("/v1/anchors", this::anchor).openTo(Gate.Audience.TOKEN_HOLDERS),
                Route.post("/v1/statements", this::submit).openTo(Gate.Audience.TOKEN_HOLDERS));
    }

    private Future<Reply> anchor(Exchange exchange) {
        Caller caller = exchange.caller();
        if (!isWithinRate(exchange, anchorRate, Scope.ANCHOR)) {
            throw overRate(anchorRate, Scope.ANCHOR);
        }
        boolean anyKey = openAnchors || caller.has(Scope.ANCHOR);
        if (isPrivate && !anyKey) {
            throw Problem.unauthorized(caller, "anchoring in this log", Scope.ANCHOR);
        }
        Write write = new Write(access, caller, author -> isPrivate || (author.isEmpty() && !openAnchors));
        return exchange.body("the manifest", VerifiedManifest.MAX_BYTES)
                .compose(manifest -> exchange.await(check(exchange, manifest)
                        .thenCompose(checked -> ledger.anchor(
                                checked.anchor(), checked.certifiedAt(), anyKey, write.admissionOf(checked.anchor())))))
                .andThen(write::record)
                .transform(outcome -> {
                    if (outcome.succeeded()) {
                        return Future.succeededFuture(receipt(exchange, outcome.result()));
                    }
                    Problem problem = Problem.of(outcome.cause());
                    boolean tokenAtFault = !(caller instanceof Caller.Anonymous) && problem.is(Code.UNREGISTERED_KEY);
                    throw tokenAtFault
                            ? Problem.unauthorized(caller, "anchoring with a key that no author has", Scope.ANCHOR)
                            : problem;
                });
    }

    /** A manifest is known to be keyless only once it is parsed. It then leaves the fast path, and is read again. */
    private CompletableFuture<ManifestChecker.Checked> check(Exchange exchange, byte[] manifest) {
        InetAddress client = exchange.client();
        return exchange.process(manifest, checkers, ManifestChecker::check)
                .exceptionallyCompose(failure -> is(failure, Code.TRUSTED_ROOT_NEEDED)
                        ? keyless.check(client, manifest)
                        : CompletableFuture.failedFuture(failure));
    }

    private Future<Reply> submit(Exchange exchange) {
        boolean withinRate = isWithinRate(exchange, statementRate, Scope.PIN);
        return exchange.body("the statement", SignedStatement.MAX_BYTES)
                .compose(body -> withinRate
                        ? submit(exchange, body, false)
                                .recover(failure -> is(failure, Code.OVERLOADED)
                                        ? appeal(exchange, body, failure)
                                        : Future.failedFuture(failure))
                        : appeal(exchange, body, overRate(statementRate, Scope.PIN)));
    }

    private static boolean is(Throwable failure, Code code) {
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        return cause instanceof LedgerException refusal && refusal.code() == code;
    }

    /** A thief must not be able to hold up a revocation by filling the queue, or by using up a shared address's rate. */
    private Future<Reply> appeal(Exchange exchange, byte[] body, Throwable refusal) {
        return exchange.await(appeals.hear(exchange.connection(), () -> isUrgent(body)))
                .compose(urgent -> urgent ? submit(exchange, body, true) : Future.failedFuture(refusal));
    }

    /** A statement that a block refuses is never logged, and so would stay urgent however often it came. */
    private boolean isUrgent(byte[] body) {
        try {
            SignedStatement signed = SignedStatement.parse(body);
            return !(Block.covers(signed.statement()) && access.isBlocked(signed.author())) && ledger.isUrgent(signed);
        } catch (LedgerException unreadable) {
            return false;
        }
    }

    /** Only a pin and a late recovery need a scope, so a narrow token cannot hold up a revocation. */
    private Future<Reply> submit(Exchange exchange, byte[] body, boolean urgent) {
        Caller caller = exchange.caller();
        SignedStatement signed = SignedStatement.parse(body);
        boolean needsScope = signed.statement() instanceof Statement.Pin && !openRegistration;
        if (needsScope && !caller.has(Scope.PIN)) {
            throw Problem.unauthorized(caller, "pinning an author", Scope.PIN);
        }
        Write write = new Write(access, caller, author -> isPrivate || needsScope);
        Admission admission = write.admissionOf(signed);
        return exchange.await(urgent ? ledger.submitUrgent(signed, admission) : ledger.submit(signed, admission))
                .andThen(write::record)
                .recover(failure -> Future.failedFuture(write.explain(failure)))
                .map(receipt -> receipt(exchange, receipt));
    }

    /** Counts the request, unless its token has the scope that exempts it. */
    private static boolean isWithinRate(Exchange exchange, RateLimiter rate, Scope exempt) {
        return exchange.caller().has(exempt) || rate.tryTake(exchange.client());
    }

    private static Problem overRate(RateLimiter rate, Scope exempt) {
        return new Problem(
                Code.RATE_LIMITED,
                "this address is over the limit of " + rate.perSecond()
                        + " writes a second without a token that has the scope " + exempt.wireName()
                        + "; slow down, or ask the operator for one");
    }

    private Reply receipt(Exchange exchange, Receipt receipt) {
        int status = receipt.isNew() ? 201 : 200;
        return AcceptHeaders.prefersText(exchange.header(HttpHeaders.ACCEPT))
                ? Reply.of(status, Reply.TEXT, receipt.proof().text().getBytes(UTF_8))
                : Reply.of(status, Reply.JSON, receipts.write(receipt));
    }
}
