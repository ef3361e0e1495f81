package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.access.Caller;
import dev.ledgerwitness.server.internal.access.Scope;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.util.concurrent.CompletionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A refusal as RFC 9457 has it. It is thrown where only HTTP has a name for what is wrong. */
final class Problem extends RuntimeException {
    static final String TYPE = "application/problem+json";

    private static final long serialVersionUID = 1;
    private static final Logger LOG = LoggerFactory.getLogger(Problem.class);
    private static final String SEE_LOG = "; the cause is in the server's log";

    private final int status;
    private final String code;
    private final String detail;
    private final String challenge;

    Problem(int status, String code, String detail) {
        this(status, code, detail, "Bearer");
    }

    private Problem(int status, String code, String detail, String challenge) {
        super(detail, null, false, false);
        this.challenge = challenge;
        this.status = status;
        this.code = code;
        this.detail = detail;
    }

    Problem(Code code, String detail) {
        this(statusOf(code), code.wireName(), detail);
    }

    /** The one table from codes to statuses. */
    static int statusOf(Code code) {
        return switch (code) {
            case BAD_SIGNATURE, PACK_TAMPERED -> 400;
            case UNAUTHORIZED -> 401;
            case UNREGISTERED_KEY,
                    WRONG_AUTHOR,
                    KEY_REVOKED,
                    GRACE_EXPIRED,
                    KEY_EXPIRED,
                    VERSION_OUTSIDE_WINDOW,
                    PACK_WITHDRAWN,
                    AUTHOR_BLOCKED -> 403;
            case NOT_FOUND -> 404;
            case TOO_LARGE -> 413;
            case RATE_LIMITED -> 429;
            case UNREADABLE -> 503;
            default ->
                switch (code.kind()) {
                    case BAD_INPUT -> 400;
                    case REJECTED, UNDECIDED -> 409;
                    case RETRY, MISBEHAVED, MUST_STOP -> 503;
                };
        };
    }

    /** What the client is told of a failure. The server's own troubles are logged, and their details stay there. */
    static Problem of(Throwable failure) {
        if (failure instanceof CompletionException && failure.getCause() != null) {
            return of(failure.getCause());
        }
        if (failure instanceof Problem problem) {
            return problem;
        }
        if (!(failure instanceof LedgerException expected)) {
            LOG.error("a request failed because of a fault in the server", failure);
            return new Problem(500, "internal_error", "the server failed to handle the request" + SEE_LOG);
        }
        if (expected.code() == Code.UNREADABLE || expected.code() == Code.STORE_DAMAGED) {
            LOG.error("a request failed: {}", expected.getMessage());
            return new Problem(Code.NOT_READY, "the server cannot use its storage" + SEE_LOG);
        }
        return new Problem(expected.code(), expected.getMessage());
    }

    static Problem overloaded(String what) {
        return new Problem(Code.OVERLOADED, "the server has too many " + what + " in hand; try again shortly");
    }

    static Problem unauthorized(Caller caller, String action, Scope needed) {
        return unauthorized(caller, action + " needs a bearer token with the scope " + needed.wireName());
    }

    /** A missing scope is a 401 too, because readers of tiles take a 403 for a missing file. */
    static Problem unauthorized(Caller caller, String need) {
        String fault = "none was sent";
        String challenge = "Bearer";
        if (caller instanceof Caller.Unknown) {
            fault = "this one is wrong or withdrawn";
        } else if (caller instanceof Caller.Expired expired) {
            fault = "this one expired at " + Instants.show(expired.at());
        } else if (caller instanceof Caller.Holder holder) {
            fault = "the token " + Text.quote(holder.name()) + " has only " + Scope.show(holder.scopes());
            challenge = "Bearer error=\"insufficient_scope\"";
        }
        String detail = need + ", and " + fault + "; ask the log's operator for one";
        return new Problem(401, Code.UNAUTHORIZED.wireName(), detail, challenge);
    }

    Problem withDetail(String other) {
        return new Problem(status, code, other, challenge);
    }

    boolean is(Code expected) {
        return code.equals(expected.wireName());
    }

    Reply reply() {
        Reply reply = Reply.json(
                status,
                TYPE,
                new JsonObject()
                        .put("code", code)
                        .put("status", status)
                        .put("title", HttpResponseStatus.valueOf(status).reasonPhrase())
                        .put("detail", detail));
        return switch (status) {
            case 401 -> reply.with("www-authenticate", challenge);
            case 429, 503 -> reply.with("retry-after", "1");
            default -> reply;
        };
    }
}
