package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.client.internal.base.text.Identities;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.proofs.entry.Identity;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.FulcioExtensions;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What the rules allow, and its author may not have meant. */
public final class ChangeWarnings {
    private ChangeWarnings() {}

    /** The warnings that {@code --no-warn} silences. */
    public static List<String> ofWindows(StatementEffect effect) {
        List<String> warnings = new ArrayList<>();
        for (Epoch epoch : effect.emptiedEpochs()) {
            Version from = epoch.window().from();
            warnings.add("the window of epoch " + epoch.number() + " collapses to [" + from + ", " + from
                    + "), so whatever its key signed for " + effect.after().label() + " at version " + from
                    + " or later no longer verifies. An --effective-from-version above " + from
                    + " spares the versions below it; --no-warn silences this");
        }
        return warnings;
    }

    /** What follows from a statement itself, so that it can be said where no replica is at hand too. */
    public static List<String> ofStatement(Statement statement) {
        List<String> warnings = new ArrayList<>();
        if (statement instanceof Statement.Recovery) {
            warnings.add(
                    "while recovery keys are in effect, the master key can neither replace them nor close the author."
                            + " A closure that was signed in advance is then void");
        } else if (statement instanceof Statement.Succession succession) {
            warnings.add(
                    "a succession voids all that the former master key signed and the log does not have yet, such as a revocation signed in advance");
            if (succession.reason() == Reason.COMPROMISED && succession.after().isEmpty()) {
                warnings.add("with no --after, any key that the thief added stays the author's, with its packs");
            }
        } else if (statement instanceof Statement.Delegation delegation) {
            ofIdentity(delegation.identity()).ifPresent(warnings::add);
        } else if (!(statement instanceof Statement.Withdrawal)) {
            return warnings;
        }
        warnings.add("release 1.0 cannot read a " + statement.type()
                + ", so this author's verifiers must upgrade: until they do, its packs give upgrade_needed");
        return warnings;
    }

    private static Optional<String> ofIdentity(Identity identity) {
        if (!identity.issuer().equals(Identities.GITHUB_ISSUER)) {
            return Optional.empty();
        }
        Set<String> pinned = identity.extensions().keySet();
        if (Collections.disjoint(
                pinned,
                Set.of(FulcioExtensions.REPOSITORY, FulcioExtensions.REPOSITORY_ID, FulcioExtensions.OWNER_ID))) {
            return Optional.of("anybody's repository can call a reusable workflow, and so sign as this identity;"
                    + " --github pins the repository too");
        }
        return Collections.disjoint(pinned, Set.of(FulcioExtensions.REPOSITORY_ID, FulcioExtensions.OWNER_ID))
                ? Optional.of(
                        "whoever takes this account's name after it is renamed or deleted can sign as this identity;"
                                + " --owner-id pins its number, which is never reused")
                : Optional.empty();
    }

    /** A succession may disown epoch 0. Without the author's state, nothing tells whether this one does. */
    public static Optional<String> ofFirstKey(Statement statement, Optional<Author> before) {
        if (!(statement instanceof Statement.Succession succession)) {
            return Optional.empty();
        } else if (before.isEmpty()) {
            return succession
                    .after()
                    .map(
                            time -> "if author " + succession.author() + " was pinned at or after "
                                    + Instants.showExactly(time)
                                    + ", its first key is disowned too, and none of its packs stands. ledger registry show gives the time of the pin");
        }
        return before.filter(author -> !author.epoch(0).disowned())
                .filter(author -> succession
                        .after()
                        .filter(time -> !time.isAfter(author.pinned().time()))
                        .isPresent())
                .map(author -> "--after is not later than the pin, so the first key is disowned too, and no pack of "
                        + author.label() + " stands");
    }

    public static List<String> ofKeys(StatementEffect effect) {
        List<String> warnings = new ArrayList<>(ofStatement(effect.statement()));
        Author author = effect.after();
        ofFirstKey(effect.statement(), effect.before()).ifPresent(warnings::add);
        effect.statement().newKey().map(KeyClaim::publicKey).ifPresent(key -> {
            if (key.equals(author.masterKey())) {
                warnings.add("one key is both the master key and the signing key of " + author.label()
                        + ", so whoever steals it can also rotate and revoke. Outside tests, keep the two apart");
            }
            author.epochsHolding(key.fingerprint()).stream()
                    .filter(ChangeWarnings::isCompromised)
                    .findFirst()
                    .ifPresent(old -> warnings.add("this key was revoked as compromised in epoch " + old.number()
                            + "; whoever took it can sign for " + author.label() + " again"));
        });
        return warnings;
    }

    static boolean isCompromised(Epoch epoch) {
        return epoch.revocation()
                .filter(revocation -> revocation.reason() == Reason.COMPROMISED)
                .isPresent();
    }
}
