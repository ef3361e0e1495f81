package dev.ledgerwitness.client.internal.verify.token;

import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.thirdparty.oatr.IssuerRegistry;
import dev.ledgerwitness.client.internal.verify.report.Checklist;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.client.internal.verify.report.Report;
import dev.ledgerwitness.client.internal.verify.report.Signer;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Verifies live tokens. Thread-safe. It asks the log only as its {@link RefreshMode} says, and never because of what a
 * token holds, so callers cannot make it send requests.
 */
public final class TokenVerifier {
    public static final int MAX_TOKEN_CHARS = 64 << 10;

    /** A log to judge by. The caller closes the client. */
    public record Log(LogClient client, RefreshMode refresh, Duration maxStaleness) {}

    /** The token's key, and why the replica may lack the newest word on it. */
    private record Found(TokenKey key, Signer signer, Optional<LedgerException> unheard) {}

    private final Optional<Log> log;
    private final Optional<IssuerRegistry> file;
    private final Clock clock;

    /** {@code clock} dates tokens, keys and registry files. The replica's age goes by its client's own clock. */
    public TokenVerifier(Optional<Log> log, Optional<IssuerRegistry> file, Clock clock) {
        if (log.isEmpty() && file.isEmpty()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "there is nowhere to look up the token's key; give --registry FILE, or run ledger init --log URL");
        }
        this.log = log;
        this.file = file;
        this.clock = clock;
    }

    /** Every failure is in the report. Only a verified one has the token's payload, as its JSON member "claims". */
    public Report verify(String token, TokenExpectation expected) {
        return Checklist.run(checklist -> run(token, expected, clock.instant(), checklist));
    }

    private void run(String text, TokenExpectation expected, Instant now, Checklist checklist) {
        UnverifiedToken token = UnverifiedToken.parse(Text.trim(text));
        checklist.add(
                "token",
                Outcome.passed("from " + Text.quote(token.issuer()) + ", with key " + Text.quote(token.kid())));
        file.ifPresent(issuers -> checklist.add("registry", inWords(() -> issuers.checkCurrent(now))));

        Optional<Found> found = log.isPresent()
                ? findWithLog(token, expected, log.get(), now, checklist)
                : find(token, expected, Optional.empty(), Optional.empty(), now, checklist);
        if (found.isEmpty()) {
            return;
        }
        TokenKey key = found.get().key();
        Optional<LedgerException> unheard = found.get().unheard();
        IssuerCheck issuerCheck =
                new IssuerCheck(expected, file, log.isPresent(), checklist.allPassed() && unheard.isEmpty());
        checklist.add("key", Outcome.of(() -> key.judge(now, unheard)));
        checklist.add("signature", inWords(() -> token.checkSignature(key.publicKey())));
        Signer signer = found.get().signer();
        checklist.signedBy(log.isEmpty() || unheard.isPresent() ? signer.withLogUnheard() : signer);
        checklist.add("claims", inWords(() -> token.checkClaims(expected, now)));
        checklist
                .add("signer", issuerCheck.run(token, signer))
                .flatMap(Function.identity())
                .ifPresent(checklist::reached);
        if (checklist.allPassed()) {
            checklist.put("claims", token.payload());
        }
    }

    private Optional<Found> findWithLog(
            UnverifiedToken token, TokenExpectation expected, Log from, Instant now, Checklist checklist) {
        Optional<LedgerException> outage = from.client().refresh(from.refresh(), from.maxStaleness(), 0);
        outage.ifPresent(cause -> checklist.warn("the replica could not be refreshed: " + cause.getMessage()));
        from.client().unsavedWarning().ifPresent(checklist::warn);
        from.client().keyChange().ifPresent(checklist::warn);
        return from.client().read(view -> {
            Outcome<String> freshness = inWords(() -> view.requireFresh(from.maxStaleness()));
            checklist.add("freshness", freshness);
            view.time()
                    .filter(time ->
                            from.refresh() == RefreshMode.NEVER || from.client().readsExport())
                    .ifPresent(checklist::asOf);
            return find(token, expected, Optional.of(view), freshness.failure().or(() -> outage), now, checklist);
        });
    }

    /** Empty if sources that are out of date, or were not reached, do not have the key: it may be newer than they are. */
    private Optional<Found> find(
            UnverifiedToken token,
            TokenExpectation expected,
            Optional<ReplicaView> authors,
            Optional<LedgerException> unheard,
            Instant now,
            Checklist checklist) {
        try {
            TokenKey key = file.isPresent()
                    ? TokenKey.inFile(token, file.get(), authors, now)
                    : TokenKey.inLog(token, authors.orElseThrow());
            return Optional.of(new Found(key, key.signer(authors, expected.master()), unheard));
        } catch (LedgerException e) {
            if (e.code() != Code.UNKNOWN_AUTHOR && e.code() != Code.UNREGISTERED_KEY) {
                checklist.add("key", Outcome.failed(e));
            } else if (checklist.allPassed()) {
                checklist.add(
                        "key",
                        Outcome.failed(unheard.map(cause -> new LedgerException(
                                        cause.code(), e.getMessage() + ", as far as is known without reaching the log"))
                                .orElse(e)));
            }
            return Optional.empty();
        }
    }

    private static Outcome<String> inWords(Supplier<String> step) {
        return Outcome.of(() -> Outcome.passed(step.get()));
    }
}
