package dev.ledgerwitness.client.internal.verify.token;

import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.thirdparty.oatr.Issuer;
import dev.ledgerwitness.client.internal.thirdparty.oatr.IssuerRegistry;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.client.internal.verify.report.Signer;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The key that a token's {@code iss} and {@code kid} pick, as a registry file and the log each know it. With both, the
 * file says who the issuer is, the key may be known to either, and a rejection by either rejects.
 */
final class TokenKey {
    private record Listed(Issuer issuer, Epoch epoch) {}

    private record Logged(Author author, Epoch epoch) {

        /** Gives the end of the key's grace, if it is deprecated. */
        Optional<Instant> judge(Instant now, Optional<LedgerException> staleness) {
            try {
                return KeyJudge.judge(author, epoch, Moment.present(now), Optional.empty())
                        .graceEnd();
            } catch (VerificationException e) {
                if (e.code() == Code.GRACE_EXPIRED && staleness.isPresent()) {
                    throw new LedgerException(
                            staleness.get().code(), e.getMessage() + ", but the replica may lack a reactivation");
                }
                throw e;
            }
        }
    }

    private final String issuer;
    private final Epoch epoch;
    private final Optional<Listed> listed;
    private final Optional<Logged> logged;
    private final Optional<Author> namesake;

    private TokenKey(String issuer, Optional<Listed> listed, Optional<Logged> logged, Optional<Author> namesake) {
        this.issuer = issuer;
        this.epoch =
                logged.map(Logged::epoch).or(() -> listed.map(Listed::epoch)).orElseThrow();
        this.listed = listed;
        this.logged = logged;
        this.namesake = namesake;
    }

    static TokenKey inLog(UnverifiedToken token, ReplicaView log) {
        Author author = log.authorNamed(token.issuer())
                .orElseThrow(() -> new VerificationException(
                        Code.UNKNOWN_AUTHOR, "the log has no author named " + Text.quote(token.issuer())));
        Logged logged = byKid(author, token.kid()).orElseThrow(() -> {
            KeyJudge.requireUnderstood(author);
            return unknownKid(token, "the log");
        });
        return new TokenKey(token.issuer(), Optional.empty(), Optional.of(logged), Optional.of(author));
    }

    static TokenKey inFile(UnverifiedToken token, IssuerRegistry file, Optional<ReplicaView> log, Instant now) {
        file.revocations().requireAbsent(token.issuer(), token.kid());
        Issuer issuer = file.issuer(token.issuer())
                .orElseThrow(() -> new VerificationException(
                        Code.UNKNOWN_AUTHOR, file.place() + " has no issuer " + Text.quote(token.issuer())));
        issuer.requireActive();
        Optional<Listed> listed = issuer.epoch(token.kid()).map(epoch -> new Listed(issuer, epoch));
        Optional<Author> namesake = log.flatMap(authors -> authors.authorNamed(token.issuer()))
                .filter(author -> sharesAKey(author, issuer));
        Optional<Logged> logged = namesake.flatMap(author -> byKid(author, token.kid()));
        if (listed.isEmpty()) {
            if (logged.isEmpty()) {
                throw unknownKid(token, file.place());
            }
            requireVouchedFor(logged.get().author(), issuer, file, now);
            return new TokenKey(token.issuer(), listed, logged, namesake);
        }
        PublicKey key = listed.get().epoch().key().publicKey().orElseThrow();
        if (logged.isPresent() && !logged.get().epoch().fingerprint().equals(key.fingerprint())) {
            throw new VerificationException(
                    Code.PIN_MISMATCH,
                    "key " + Text.quote(token.kid()) + " of " + issuer.label() + " is " + key.fingerprint() + " in "
                            + file.place() + ", but " + logged.get().epoch().fingerprint() + " in the log");
        }
        // By fingerprint too, so that a revocation in the log reaches the key under any name.
        return new TokenKey(
                token.issuer(), listed, logged.or(() -> log.flatMap(authors -> byKey(authors, key))), namesake);
    }

    /** Anyone may have pinned the issuer's name. An author that holds none of the file's keys has no say. */
    private static boolean sharesAKey(Author author, Issuer issuer) {
        return issuer.fingerprints().stream()
                .anyMatch(key -> !author.epochsHolding(key).isEmpty());
    }

    /**
     * An issuer file has no master key to compare. A name alone could be anyone's, so the log adds keys to an issuer
     * only while they share one that the file accepts: its holder consented to that author.
     */
    private static void requireVouchedFor(Author author, Issuer issuer, IssuerRegistry file, Instant now) {
        for (String kid : issuer.keys().keySet()) {
            if (accepted(issuer, kid, file, now)
                    .filter(key -> !author.epochsHolding(key).isEmpty())
                    .isPresent()) {
                return;
            }
        }
        throw new VerificationException(
                Code.PIN_MISMATCH,
                "only the log has this key, and " + author.label() + " there shares no valid key with " + issuer.label()
                        + " in " + file.place() + "; bring the file up to date");
    }

    private static Optional<Hash> accepted(Issuer issuer, String kid, IssuerRegistry file, Instant now) {
        try {
            file.revocations().requireAbsent(issuer.id(), kid);
            Epoch epoch = issuer.epoch(kid).orElseThrow();
            issuer.judge(epoch, now);
            return Optional.of(epoch.fingerprint());
        } catch (VerificationException refused) {
            return Optional.empty();
        }
    }

    private static Optional<Logged> byKid(Author author, String kid) {
        return author.epochs().stream()
                .filter(epoch -> epoch.kid().equals(kid))
                .findFirst()
                .map(epoch -> new Logged(author, requireKey(author, epoch)));
    }

    private static Epoch requireKey(Author author, Epoch epoch) {
        if (epoch.isDelegation()) {
            throw new VerificationException(
                    Code.UNREGISTERED_KEY,
                    epoch.kid() + " of " + author.label()
                            + " is a delegated identity, which signs packs and no tokens");
        }
        return epoch;
    }

    private static Optional<Logged> byKey(ReplicaView log, PublicKey key) {
        return log.ownerOf(key.fingerprint()).map(owner -> {
            List<Epoch> holding = owner.epochsHolding(key.fingerprint());
            if (holding.isEmpty()) {
                KeyJudge.requireUnderstood(owner);
            }
            return new Logged(owner, holding.get(holding.size() - 1));
        });
    }

    private static VerificationException unknownKid(UnverifiedToken token, String where) {
        return new VerificationException(
                Code.UNREGISTERED_KEY,
                where + " has no key " + Text.quote(token.kid()) + " for " + Text.quote(token.issuer()));
    }

    PublicKey publicKey() {
        return epoch.key().publicKey().orElseThrow();
    }

    /** The key's author in the log. */
    Optional<Author> author() {
        return logged.map(Logged::author);
    }

    /** {@code master} is the master key that the service named. */
    Signer signer(Optional<ReplicaView> log, Optional<Hash> master) {
        return new Signer(
                issuer,
                epoch.fingerprint(),
                author(),
                master.flatMap(
                        named -> author().flatMap(owner -> log.orElseThrow().burnAgainst(owner.id(), named))),
                Optional.of(epoch),
                logged.isPresent(),
                Map.of());
    }

    /**
     * Says how the key stands, or throws the rule that rejects it.
     *
     * @param staleness why the replica may lack a reactivation
     */
    Outcome<String> judge(Instant now, Optional<LedgerException> staleness) {
        Optional<Instant> inFile = listed.flatMap(key -> key.issuer().judge(key.epoch(), now));
        Optional<Instant> inLog = logged.flatMap(key -> key.judge(now, staleness));
        if (author().flatMap(Author::name).filter(name -> !name.equals(issuer)).isPresent()) {
            throw new VerificationException(
                    Code.WRONG_AUTHOR,
                    "the token is from " + Text.quote(issuer) + ", but in the log its key belongs to "
                            + author().orElseThrow().label());
        }
        if (namesake.flatMap(Author::closed).isPresent()) {
            throw new VerificationException(Code.ISSUER_REVOKED, namesake.get().label() + " is closed in the log");
        }
        namesake.ifPresent(KeyJudge::requireUnderstood);
        Optional<Instant> graceEnd =
                Stream.concat(inFile.stream(), inLog.stream()).min(Comparator.naturalOrder());

        String sources = listed.isEmpty() ? "the log" : logged.isEmpty() ? "the file" : "the file and the log";
        return Outcome.passed(
                        epoch.kid() + (graceEnd.isPresent() ? " is in its grace" : " is active") + ", by " + sources)
                .withWarning(
                        graceEnd.map(end -> "key " + epoch.kid() + " is deprecated, and its grace ends at " + end));
    }
}
