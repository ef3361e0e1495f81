package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Says whether a key was good at a moment, on both clocks. The log admits anchors by it, and verifiers judge by it. */
public final class KeyJudge {
    /** How far the clock of Sigstore's certificate authority may be behind the log's. */
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(1);

    private KeyJudge() {}

    public static Standing judge(Registry registry, Anchor anchor, Moment at) {
        return judge(
                registry, anchor.signerKey(), at, anchor.author(), anchor.version(), Optional.of(anchor.manifest()));
    }

    /**
     * Judges a signature by {@code key} on something that may state an author and a version.
     *
     * @param manifest its digest, if it is a pack
     * @throws LedgerException with the rule that rejects, or else {@code upgrade_needed} if the author's later entries
     *     cannot be read
     */
    public static Standing judge(
            Registry registry,
            Hash key,
            Moment at,
            Optional<AuthorId> stated,
            Optional<Version> version,
            Optional<Hash> manifest) {
        Optional<Author> owner = registry.ownerOf(key);
        if (stated.isPresent() && !stated.equals(owner.map(Author::id))) {
            throw new VerificationException(
                    Code.WRONG_AUTHOR,
                    "the pack states author " + stated.get() + ", but its key " + key + " belongs to "
                            + owner.map(Author::label).orElse("no author"));
        }
        if (owner.isEmpty()) {
            return new Standing.Unregistered();
        }
        Author author = owner.get();
        manifest.ifPresent(digest -> requireNotWithdrawn(registry, author, digest));
        Epoch epoch = epochAt(author, key, at)
                .orElseThrow(() -> upgradeNeeded(author, author.unread().orElseThrow()));
        return judge(author, epoch, at, version);
    }

    /** A withdrawal holds at every moment, so it rejects the anchors that came before it too. */
    public static void requireNotWithdrawn(Registry registry, Author author, Hash manifest) {
        // Most authors have withdrawn nothing, and their anchors cost no look-up.
        Optional<Withdrawn> withdrawn =
                author.newestWithdrawal().flatMap(any -> registry.withdrawal(author.id(), manifest));
        if (withdrawn.isPresent()) {
            Moment since = withdrawn.get().since();
            throw new VerificationException(
                    Code.PACK_WITHDRAWN,
                    author.label() + " withdrew this pack as "
                            + withdrawn.get().reason().wireName() + " at " + since.time() + ", in entry "
                            + since.index());
        }
    }

    /** The newest epoch with this key that was added before the moment, or else the first: a pin adopts older packs. */
    public static Optional<Epoch> epochAt(Author author, Hash key, Moment at) {
        List<Integer> numbers = author.epochs().holding(key);
        for (int i = numbers.size() - 1; i >= 0; i--) {
            Epoch epoch = author.epoch(numbers.get(i));
            if (i == 0 || epoch.added().index() < at.index()) {
                return Optional.of(epoch);
            }
        }
        return Optional.empty();
    }

    /** Judges a known epoch, as a token's {@code kid} picks one. */
    public static Standing.Good judge(Author author, Epoch epoch, Moment at, Optional<Version> version) {

        if (epoch.disowned()) {
            throw refusal(
                    Code.KEY_REVOKED,
                    author,
                    epoch,
                    "was added at " + epoch.added().time()
                            + ", after the master key was stolen, so nothing that it signed is the author's");
        }
        if (epoch.revocation().isPresent()) {
            requireBefore(epoch.revocation().get(), author, epoch, at);
        }
        Optional<Instant> graceEnd = epoch.deprecationAt(at.index()).map(Epoch.Deprecation::graceEnd);
        if (at.hasReached(graceEnd)) {
            throw refusal(Code.GRACE_EXPIRED, author, epoch, "is deprecated, and its grace ended at " + graceEnd.get());
        }
        if (at.hasReached(epoch.expiresAt())) {
            throw refusal(
                    Code.KEY_EXPIRED,
                    author,
                    epoch,
                    "expired at " + epoch.expiresAt().get());
        }
        if (version.isPresent() && !epoch.window().contains(version.get())) {
            throw refusal(
                    Code.VERSION_OUTSIDE_WINDOW,
                    author,
                    epoch,
                    "covers the versions " + epoch.window() + ", and not version " + version.get());
        }
        requireUnderstood(author);
        return new Standing.Good(author, epoch, graceEnd);
    }

    /**
     * The one more rule for a keyless pack, whose anchor does not show its certificate. Without it a thief could keep
     * bundles until a revoked identity is delegated again.
     *
     * @param notBefore when the certificate was issued
     */
    public static void requireCertifiedInTime(Standing standing, Instant notBefore) {
        if (standing instanceof Standing.Good good
                && notBefore.isBefore(good.epoch().added().time().minus(CLOCK_SKEW))) {
            throw refusal(
                    Code.KEY_REVOKED,
                    good.author(),
                    good.epoch(),
                    "was delegated at " + good.epoch().added().time()
                            + ", and the pack's certificate is from before that, " + notBefore
                            + "; sign the pack again");
        }
    }

    private static void requireBefore(Epoch.Revocation revocation, Author author, Epoch epoch, Moment at) {
        boolean cutOff = at.hasReached(revocation.after());
        if (cutOff || revocation.since().index() < at.index()) {
            String reach = cutOff
                    ? ", for all that it signed from " + revocation.after().orElseThrow() + " on"
                    : "";
            throw refusal(
                    Code.KEY_REVOKED,
                    author,
                    epoch,
                    "was revoked as " + revocation.reason().wireName() + " at "
                            + revocation.since().time() + reach);
        }
    }

    /** The rule that rejects the key of an anchor of this author's at its place in the log. It sees no withdrawals. */
    public static Optional<Code> rejection(Author author, Anchor anchor, Moment at) {
        try {
            judge(Registry.of(Optional.of(author)), anchor, at);
            return Optional.empty();
        } catch (VerificationException e) {
            return Optional.of(e.code());
        }
    }

    private static VerificationException refusal(Code code, Author author, Epoch epoch, String what) {
        return new VerificationException(
                code, epoch.label() + " (epoch " + epoch.number() + ") of " + author.label() + " " + what);
    }

    /** Fails with {@code upgrade_needed} if the author has entries that this release cannot apply. */
    public static void requireUnderstood(Author author) {
        if (author.unread().isPresent()) {
            throw upgradeNeeded(author, author.unread().get());
        }
    }

    private static LedgerException upgradeNeeded(Author author, Author.Unread unread) {
        return new LedgerException(
                Code.UPGRADE_NEEDED,
                author.label() + " has an entry of type " + Text.quote(unread.type()) + " at index " + unread.index()
                        + ", which this release cannot read; upgrade Ledger Witness");
    }
}
