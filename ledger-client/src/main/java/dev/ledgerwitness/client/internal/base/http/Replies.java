package dev.ledgerwitness.client.internal.base.http;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.units.ByteSizes;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/** Turns a log's replies into bodies or failures. */
public final class Replies {
    public static final int MAX_ERROR_BYTES = 64 * 1024;

    private static final int MAX_DETAIL = 1000;

    /** A gateway's limit shows only as an outage, since its refusal has none of the log's codes. */
    private static final Set<Code> CROWDING = Set.of(Code.RATE_LIMITED, Code.OVERLOADED, Code.LOG_UNREACHABLE);

    /** The source wants a token, or a better one. Like an outage, that says nothing of the log or of a pack. */
    public static final class TokenNeeded extends LedgerException {
        private static final long serialVersionUID = 1;

        private final boolean lacksOnlyScope;

        private TokenNeeded(String message, boolean lacksOnlyScope) {
            super(Code.LOG_UNREACHABLE, message);
            this.lacksOnlyScope = lacksOnlyScope;
        }

        /** Whether the log knows the token, which may well be good for writing. */
        public boolean lacksOnlyScope() {
            return lacksOnlyScope;
        }
    }

    /** A write was turned away in a manner that fewer requests at once may avoid, and with no long pause asked for. */
    public static final class Crowded extends LedgerException {
        private static final long serialVersionUID = 1;

        private Crowded(LedgerException refusal) {
            super(refusal.code(), refusal.getMessage());
        }
    }

    private Replies() {}

    /** The code and words of a problem document, if that is what the reply is. */
    public static Optional<LedgerException> problem(Http.Reply reply) {
        try {
            JsonObject problem = Json.parse(reply.body()).asObject();
            String code = problem.string("code");
            String detail = problem.findString("detail").orElse(code);
            String shown = Text.printable(detail.substring(0, Math.min(detail.length(), MAX_DETAIL)));
            return Optional.of(new LedgerException(Code.fromWireName(code).orElse(Code.UPGRADE_NEEDED), shown));
        } catch (FormatException e) {
            return Optional.empty();
        }
    }

    /** A refusal to be read is unsigned, so it is never a verdict: at most a reason to try again. */
    public static byte[] bodyOfRead(URI url, Http.Reply reply) {
        if (reply.isSuccess()) {
            return reply.body();
        }
        throw unexpected(url, reply);
    }

    /** Why a write of {@code sent} bytes was refused: in the log's words, or else by a gateway's status. */
    public static LedgerException refusalOfWrite(URI url, Http.Reply reply, int sent) {
        Optional<LedgerException> problem = problem(reply);
        if (RetryPolicy.isTransient(reply.status())) {
            // The status says to try again, so a code that is not known here is no call to upgrade.
            LedgerException refusal =
                    problem.filter(own -> own.code() != Code.UPGRADE_NEEDED).orElseGet(() -> unexpected(url, reply));
            boolean soon = reply.retryAfter().map(RetryPolicy::isWorthWaiting).orElse(true);
            return soon && CROWDING.contains(refusal.code()) ? new Crowded(refusal) : refusal;
        }
        if (reply.status() != HttpURLConnection.HTTP_ENTITY_TOO_LARGE) {
            return problem.orElseGet(() -> unexpected(url, reply));
        }
        return problem.filter(own -> own.code() == Code.TOO_LARGE)
                .orElseGet(() -> new LedgerException(
                        Code.TOO_LARGE,
                        Urls.show(url) + " " + reply.inWords() + ": a gateway before the log refuses a request of "
                                + ByteSizes.format(sent)
                                + "; ask its operator to allow 8 MiB, or sign fewer files at once"));
    }

    public static LedgerException unexpected(URI url, Http.Reply reply) {
        String more = problem(reply)
                .map(problem -> ": " + problem.getMessage())
                .or(() -> reply.header("Location")
                        .map(to -> ", a redirect to " + Text.quote(to) + ", which is not followed"))
                .orElse("");
        String message = Urls.show(url) + " " + reply.inWords() + more;
        if (reply.status() != 401) {
            return new LedgerException(Code.LOG_UNREACHABLE, message);
        }
        return new TokenNeeded(
                reply.withTokenAdvice(
                        more.isEmpty()
                                ? message + ": it needs a token that it accepts; ask its operator for one"
                                : message),
                reply.header("WWW-Authenticate").orElse("").contains("insufficient_scope"));
    }

    /** Garbage from the network says nothing of the log, and is not the user's mistake. */
    public static <T> T parse(String source, Supplier<T> parser) {
        try {
            return parser.get();
        } catch (FormatException e) {
            throw new LedgerException(Code.LOG_UNREACHABLE, source + " is not what a log serves: " + e.getMessage(), e);
        }
    }
}
