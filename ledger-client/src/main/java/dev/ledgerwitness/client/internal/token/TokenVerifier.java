package dev.ledgerwitness.client.internal.token;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.internal.replica.LogClient;
import dev.ledgerwitness.client.internal.replica.Refresh;
import dev.ledgerwitness.client.internal.verify.Report;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * Verifies live tokens. Thread-safe. It asks the log only as its {@link Refresh} says, and never because of what a
 * token holds, so callers cannot make it send requests.
 */
public final class TokenVerifier {
    public static final int MAX_TOKEN_CHARS = 64 << 10;

    /** A log to judge by. The caller closes the client. */
    public record Log(LogClient client, Refresh refresh, Duration maxStaleness) {}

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
    public Report verify(String token, Expected expected) {
        return Report.of(report -> new Run(report, expected).check(token));
    }

    /** One verification. */
    private final class Run {
        private final Report report;
        private final Expected expected;
        private final Instant now = clock.instant();
        private boolean current = true;

        Run(Report report, Expected expected) {
            this.report = report;
            this.expected = expected;
        }

        void check(String text) {
            Attestation token = Attestation.parse(Text.trim(text));
            report.check("token", () -> "from " + Text.quote(token.issuer()) + ", with key " + Text.quote(token.kid()));
            file.ifPresent(issuers -> current &= report.check("registry", () -> issuers.checkCurrent(now)));
            Optional<TokenKey> found = log.isPresent() ? findWithLog(token, log.get()) : find(token, Optional.empty());
            if (found.isEmpty()) {
                return;
            }
            TokenKey key = found.get();
            boolean decided = report.check("key", () -> key.judge(now, report::warn));
            report.check("signature", () -> token.checkSignature(key.publicKey()));
            report.signedBy(key.signer());
            report.check("claims", () -> token.checkClaims(expected, now));
            decided &= report.check("signer", () -> checkSigner(token, key));
            if (decided && current) {
                report.put("claims", token.payload());
            }
        }

        private Optional<TokenKey> findWithLog(Attestation token, Log from) {
            Optional<LedgerException> outage = from.client().refresh(from.refresh(), from.maxStaleness(), 0);
            outage.ifPresent(cause -> report.warn("the replica could not be refreshed: " + cause.getMessage()));
            return from.client().read(view -> {
                current &= report.check("freshness", () -> view.requireFresh(from.maxStaleness()));
                return find(token, Optional.of(view));
            });
        }

        /** Empty if sources that are out of date do not have the key: it may be newer than they are. */
        private Optional<TokenKey> find(Attestation token, Optional<Registry> authors) {
            try {
                return Optional.of(
                        file.isPresent()
                                ? TokenKey.inFile(token, file.get(), authors, now)
                                : TokenKey.inLog(token, authors.orElseThrow()));
            } catch (LedgerException e) {
                if (current || (e.code() != Code.UNKNOWN_AUTHOR && e.code() != Code.UNREGISTERED_KEY)) {
                    report.check("key", () -> {
                        throw e;
                    });
                }
                return Optional.empty();
            }
        }

        private String checkSigner(Attestation token, TokenKey key) {
            Hash fingerprint = key.publicKey().fingerprint();
            if (!expected.keyLists().stream().allMatch(list -> list.contains(fingerprint))) {
                throw untrusted("the token's key " + fingerprint + " is not among those allowed");
            }
            expected.author().ifPresent(author -> checkAuthor(author, token, key));
            expected.master().ifPresent(master -> {
                Author owner = ownerInLog(key, "a master key");
                if (!owner.masterKey().fingerprint().equals(master)) {
                    throw untrusted(owner.label() + " has the master key "
                            + owner.masterKey().fingerprint() + ", not " + master);
                }
            });
            if (expected.namesSigner() || file.isPresent()) {
                report.reached(Tier.T0);
                return expected.namesSigner()
                        ? "the one expected"
                        : "an issuer in " + file.orElseThrow().place();
            } else if (expected.anySigner()) {
                return "any author in the log is accepted";
            }
            throw new LedgerException(
                    Code.NO_SIGNER_NAMED,
                    "no issuer was named, and any author in the log can sign a token; if you expect this one,"
                            + " add --author " + token.issuer());
        }

        private void checkAuthor(String author, Attestation token, TokenKey key) {
            if (author.chars().allMatch(c -> c >= '0' && c <= '9')) {
                Author owner = ownerInLog(key, "an author's number");
                if (!owner.id().equals(AuthorId.parse(author))) {
                    throw untrusted("the token is from " + owner.label() + ", not from author " + author);
                }
            } else if (!author.equals(token.issuer())) {
                throw untrusted("the token is from " + Text.quote(token.issuer()) + ", not from " + Text.quote(author));
            }
        }

        private Author ownerInLog(TokenKey key, String what) {
            return key.author()
                    .orElseThrow(() -> new LedgerException(
                            current ? Code.UNTRUSTED_SIGNER : Code.REPLICA_STALE,
                            "only a log knows " + what + ", and "
                                    + (log.isPresent() ? "the replica does not have this key" : "none is configured")));
        }
    }

    private static VerificationException untrusted(String message) {
        return new VerificationException(Code.UNTRUSTED_SIGNER, message);
    }
}
