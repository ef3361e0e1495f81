package dev.ledgerwitness.client.internal.verify.token;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.internal.thirdparty.oatr.IssuerRegistry;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.client.internal.verify.report.Signer;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.util.Optional;

/**
 * Holds a token's issuer to everything that the service named.
 *
 * @param sourcesCurrent whether the replica and the registry's files are up to date
 */
record IssuerCheck(TokenExpectation expected, Optional<IssuerRegistry> file, boolean hasLog, boolean sourcesCurrent) {
    /** Passes with no tier if any issuer is accepted. */
    Outcome<Optional<Tier>> run(UnverifiedToken token, Signer signer) {
        return Outcome.of(() -> {
            Hash fingerprint = signer.key();
            if (!expected.keyLists().stream().allMatch(list -> list.contains(fingerprint))) {
                throw untrusted("the token's key " + fingerprint + " is not among those allowed");
            }
            expected.author().ifPresent(author -> requireAuthor(author, token, signer));
            expected.master().ifPresent(master -> requireMaster(master, signer));
            return conclude(token).withWarning(expected.master().flatMap(signer::whoSucceeded));
        });
    }

    private Outcome<Optional<Tier>> conclude(UnverifiedToken token) {
        if (expected.namesSigner()) {
            return Outcome.passed(Optional.of(Tier.T0), "the one expected");
        } else if (file.isPresent()) {
            return Outcome.passed(
                    Optional.of(Tier.T0), "an issuer in " + file.get().place());
        } else if (expected.anySigner()) {
            return Outcome.passed(Optional.empty(), "any author in the log is accepted");
        }
        throw new LedgerException(
                Code.NO_SIGNER_NAMED,
                "no issuer was named, and any author in the log can sign a token; if you expect this one,"
                        + " add --author " + token.issuer());
    }

    private void requireAuthor(String author, UnverifiedToken token, Signer signer) {
        if (author.chars().allMatch(c -> c >= '0' && c <= '9')) {
            Author owner = ownerInLog(signer, "an author's number");
            if (!owner.id().equals(AuthorId.parse(author))) {
                throw untrusted("the token is from " + owner.label() + ", not from author " + author);
            }
        } else if (!author.equals(token.issuer())) {
            throw untrusted("the token is from " + Text.quote(token.issuer()) + ", not from " + Text.quote(author));
        }
    }

    private void requireMaster(Hash master, Signer signer) {
        if (ownerInLog(signer, "a master key").mayPassTo(master) && !sourcesCurrent) {
            throw new LedgerException(
                    Code.REPLICA_STALE, "the replica may lack a succession to the master key " + master);
        }
        signer.whyNotUnder(master).ifPresent(cause -> {
            throw untrusted(cause);
        });
    }

    private Author ownerInLog(Signer signer, String what) {
        return signer.author()
                .orElseThrow(() -> new LedgerException(
                        !hasLog ? Code.BAD_USAGE : sourcesCurrent ? Code.UNTRUSTED_SIGNER : Code.REPLICA_STALE,
                        "only a log knows " + what + ", and "
                                + (hasLog
                                        ? "the replica does not have this key"
                                        : "none is configured; run ledger init --log URL")));
    }

    private static VerificationException untrusted(String message) {
        return new VerificationException(Code.UNTRUSTED_SIGNER, message);
    }
}
