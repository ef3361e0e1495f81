package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.server.internal.access.RateLimiter;
import dev.ledgerwitness.server.internal.witness.AddCheckpoint;
import dev.ledgerwitness.server.internal.witness.Witness;
import dev.ledgerwitness.server.internal.witness.WitnessAnswer;
import io.vertx.core.Future;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** {@code tlog-witness}, with the statuses of its specification. */
final class WitnessRoutes {
    private final Witness witness;
    private final WorkerPool workers;

    /** Counts all but requests that grow a tree: only a log can make those, and a busy one makes hundreds a second. */
    private final RateLimiter rate;

    WitnessRoutes(Witness witness, WorkerPool workers, RateLimiter rate) {
        this.witness = witness;
        this.workers = workers;
        this.rate = rate;
    }

    List<Route> routes() {
        return List.of(
                Route.post("/witness/add-checkpoint", this::addCheckpoint),
                Route.get("/witness/{origin_hash}/checkpoint", this::latest));
    }

    private Future<Reply> addCheckpoint(Exchange exchange) {
        InetAddress client = exchange.client();
        if (rate.isSpent(client)) {
            throw new Problem(
                    Code.RATE_LIMITED, "this address has sent too many requests that add nothing; try again shortly");
        }
        return exchange.body("the request", AddCheckpoint.MAX_BYTES)
                .compose(body -> exchange.await(workers.submit(() -> witness.add(AddCheckpoint.parse(body)))))
                .andThen(outcome -> {
                    if (!(outcome.result() instanceof WitnessAnswer.Cosigned cosigned && cosigned.grew())) {
                        rate.tryTake(client);
                    }
                })
                .map(WitnessRoutes::reply);
    }

    private static Reply reply(WitnessAnswer answer) {
        if (answer instanceof WitnessAnswer.Cosigned cosigned) {
            return Reply.text(cosigned.lines().stream().map(line -> line + "\n").collect(Collectors.joining()));
        }
        if (answer instanceof WitnessAnswer.Conflict conflict) {
            return Reply.of(409, "text/x.tlog.size", (conflict.size() + "\n").getBytes(UTF_8));
        }
        if (answer instanceof WitnessAnswer.UnknownLog unknown) {
            return new Problem(Code.NOT_FOUND, unknown.message()).reply();
        }
        if (answer instanceof WitnessAnswer.NotSigned unsigned) {
            return new Problem(403, Code.BAD_CHECKPOINT.wireName(), unsigned.message()).reply();
        }
        return new Problem(422, Code.BAD_PROOF.wireName(), ((WitnessAnswer.Inconsistent) answer).message()).reply();
    }

    private Reply latest(Exchange exchange) {
        String originHash = exchange.pathParameter("origin_hash", Function.identity());
        return Optional.of(originHash)
                .filter(hex -> hex.matches("[0-9a-f]{64}"))
                .flatMap(hex -> witness.latest(Hash.fromHex(hex)))
                .map(note -> Reply.text(note.text()))
                .orElseThrow(() -> new Problem(
                        Code.NOT_FOUND,
                        "this witness has cosigned nothing for a log whose origin has the SHA-256 "
                                + Text.quote(originHash)));
    }
}
