package dev.ledgerwitness.client.internal.sign;

import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.client.internal.pack.Differences;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;

/** What the log knows of a signer. The replica answers if it can, so that signing works without a network. */
public final class SignerLookup {
    private static final String NO_AUTHOR = "so no verifier will take the pack as an author's";

    private SignerLookup() {}

    public static AuthorId authorNamed(String name, LogClient log) {
        Supplier<Optional<Author>> known = () -> log.read(view -> view.authorNamed(name));
        return known.get()
                .or(() -> {
                    log.sync();
                    return known.get();
                })
                .orElseThrow(() -> new VerificationException(
                        Code.UNKNOWN_AUTHOR,
                        "the log has no author " + Text.quote(name) + "; ledger registry show lists those that it has"))
                .id();
    }

    /**
     * The delegated epoch to sign in: that of the kid, or else the author's only one that can still sign. The log is
     * asked first, since a revoked identity may have been delegated again.
     */
    public static Epoch delegation(AuthorId id, Optional<String> kid, LogClient log) {
        Optional<LedgerException> outage = log.refresh(RefreshMode.ALWAYS, LogClient.DEFAULT_MAX_STALENESS, 0);
        Author author = log.read(view -> view.author(id))
                .orElseThrow(() -> outage.orElseGet(
                        () -> new VerificationException(Code.UNKNOWN_AUTHOR, "the log has no author " + id)));
        List<Epoch> delegated = author.epochs().stream()
                .filter(epoch ->
                        epoch.isDelegation() && kid.map(epoch.kid()::equals).orElse(true))
                .toList();
        if (delegated.isEmpty()) {
            throw outage.orElseGet(() -> new VerificationException(
                    Code.UNREGISTERED_KEY,
                    author.label() + " has delegated no identity"
                            + kid.map(name -> " with the kid " + Text.quote(name))
                                    .orElse("") + "; its owner can with ledger registry delegate"));
        }
        Moment now = Moment.present(log.clock().instant());
        List<Epoch> usable = new ArrayList<>();
        VerificationException newestRefusal = null;
        for (Epoch epoch : delegated) {
            try {
                usable.add(KeyJudge.judge(author, epoch, now, Optional.empty()).epoch());
            } catch (VerificationException e) {
                newestRefusal = e;
            }
        }
        if (usable.size() > 1) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    author.label() + " has delegated several identities; say which this is with --kid: "
                            + Differences.names(usable.stream().map(Epoch::kid).toList()));
        } else if (usable.isEmpty()) {
            throw Objects.requireNonNull(newestRefusal);
        }
        return usable.get(0);
    }

    /**
     * Why verifiers will not take a pack as an author's, if that can be told.
     *
     * @param anchored whether the log has just taken the pack. Only then is it asked, and it has judged a pinned key itself
     */
    public static Optional<String> doubt(Anchor pack, String keyId, LogClient log, boolean anchored) {
        if (anchored && pack.author().isPresent()) {
            return Optional.empty(); // The log takes such a pack only from a good key of that author.
        }
        try {
            return lookUp(pack, keyId, log, anchored);
        } catch (LedgerException e) {
            // The pack is signed by now, so this is no failure.
            return Optional.of("could not tell whether the key " + keyId
                    + " is pinned, which sign --author has the log check: " + e.getMessage());
        }
    }

    private static Optional<String> lookUp(Anchor pack, String keyId, LogClient log, boolean anchored) {
        if (anchored
                && (log.read(view -> view.ownerOf(pack.signerKey())).isPresent()
                        || log.api().saysIsPinned(pack.signerKey()))) {
            return Optional.empty();
        }

        String caveat = anchored ? "" : " as of the last sync";
        return log.read(view -> {
            if (view.ownerOf(pack.signerKey()).isPresent()) {
                return refusal(view, pack, log.clock().instant());
            } else if (view.isMasterKey(pack.signerKey())) {
                return Optional.of(masterKey(keyId));
            }
            return Optional.of("the key " + keyId + " is not pinned in the log" + caveat + ", " + NO_AUTHOR
                            + "; sign with a pinned key, or add this one with ledger registry pin or rotate")
                    .filter(warning -> anchored || view.size() > 0);
        });
    }

    public static String masterKey(String id) {
        return "the key " + id + " is a master key, which signs only key changes, " + NO_AUTHOR
                + "; sign with the author's signing key";
    }

    private static Optional<String> refusal(Registry registry, Anchor pack, Instant now) {
        try {
            KeyJudge.judge(registry, pack, Moment.present(now));
            return Optional.empty();
        } catch (VerificationException e) {
            return Optional.of("as of the last sync, the log and verifiers will refuse this pack: " + e.getMessage());
        }
    }
}
