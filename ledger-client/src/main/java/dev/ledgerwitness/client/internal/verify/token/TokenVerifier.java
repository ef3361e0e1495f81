package dev.ledgerwitness.client.internal.verify.token;

import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.thirdparty.oatr.IssuerRegistry;
import dev.ledgerwitness.client.internal.verify.report.Checklist;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.client.internal.verify.report.Report;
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

        Optional<TokenKey> found = log.isPresent()
                ? findWithLog(token, log.get(), now, checklist)
                : find(token, Optional.empty(), now, checklist);
        if (found.isEmpty()) {
            return;
        }
        TokenKey key = found.get();
        IssuerCheck issuerCheck = new IssuerCheck(expected, file, log.isPresent(), checklist.allPassed());
        checklist.add("key", Outcome.of(() -> key.judge(now)));
        checklist.add("signature", inWords(() -> token.checkSignature(key.publicKey())));
        checklist.signedBy(key.signer());
        checklist.add("claims", inWords(() -> token.checkClaims(expected, now)));
        checklist
                .add("signer", issuerCheck.run(token, key))
                .flatMap(Function.identity())
                .ifPresent(checklist::reached);
        if (checklist.allPassed()) {
            checklist.put("claims", token.payload());
        }
    }

    private Optional<TokenKey> findWithLog(UnverifiedToken token, Log from, Instant now, Checklist checklist) {
        from.client().unsavedWarning().ifPresent(checklist::warn);
        from.client()
                .refresh(from.refresh(), from.maxStaleness(), 0)
                .ifPresent(outage -> checklist.warn("the replica could not be refreshed: " + outage.getMessage()));
        return from.client().read(view -> {
            checklist.add("freshness", inWords(() -> view.requireFresh(from.maxStaleness())));
            return find(token, Optional.of(view), now, checklist);
        });
    }

    /** Empty if sources that are out of date do not have the key: it may be newer than they are. */
    private Optional<TokenKey> find(
            UnverifiedToken token, Optional<ReplicaView> authors, Instant now, Checklist checklist) {
        try {
            return Optional.of(
                    file.isPresent()
                            ? TokenKey.inFile(token, file.get(), authors, now)
                            : TokenKey.inLog(token, authors.orElseThrow()));
        } catch (LedgerException e) {
            if (checklist.allPassed() || (e.code() != Code.UNKNOWN_AUTHOR && e.code() != Code.UNREGISTERED_KEY)) {
                checklist.add("key", Outcome.failed(e));
            }
            return Optional.empty();
        }
    }

    private static Outcome<String> inWords(Supplier<String> step) {
        return Outcome.of(() -> Outcome.passed(step.get()));
    }
}
