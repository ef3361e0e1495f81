package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** What accepted statements do to an author's epochs, with no index and no sharing, to compare {@link Epochs} with. */
final class NaiveEpochs {
    private final List<Epoch> epochs = new ArrayList<>();

    NaiveEpochs(Epoch first) {
        epochs.add(first);
    }

    List<Epoch> apply(Statement statement, Moment at) {
        if (statement instanceof Statement.Rotation rotation) {
            Version start = rotation.effectiveFromVersion()
                    .orElse(epochs.stream()
                            .filter(epoch -> !epoch.disowned())
                            .reduce((older, newer) -> newer)
                            .map(epoch -> epoch.window().from())
                            .orElse(Version.ZERO));
            rotation.grace()
                    .ifPresent(grace -> change(
                            epoch -> epoch.number() == rotation.fromEpoch() && epoch.status() == Epoch.Status.ACTIVE,
                            epoch -> epoch.deprecated(at, grace)));
            change(epoch -> rotation.effectiveFromVersion().isPresent(), epoch -> epoch.endingBy(start));
            epochs.add(Epoch.active(epochs.size(), rotation.key(), at, start));
        } else if (statement instanceof Statement.Deprecation deprecation) {
            change(epoch -> epoch.number() == deprecation.epoch(), epoch -> epoch.deprecated(at, deprecation.grace()));
        } else if (statement instanceof Statement.Reactivation reactivation) {
            change(epoch -> epoch.number() == reactivation.epoch(), epoch -> epoch.reactivated(at));
        } else if (statement instanceof Statement.Revocation revocation) {
            revocation
                    .effectiveFromVersion()
                    .ifPresent(limit ->
                            change(epoch -> epoch.number() == revocation.epoch(), epoch -> epoch.endingBy(limit)));
            change(
                    epoch -> epoch.fingerprint().equals(revocation.keyFingerprint()),
                    epoch -> epoch.revoked(new Epoch.Revocation(at, revocation.reason(), revocation.after())));
        } else if (statement instanceof Statement.Closure closure) {
            change(epoch -> true, epoch -> epoch.revoked(new Epoch.Revocation(at, closure.reason(), closure.after())));
            change(
                    epoch -> closure.reason() == Reason.COMPROMISED
                            && epoch.number() > 0
                            && epoch.added().hasReached(closure.after()),
                    Epoch::disown);
        } else if (statement instanceof Statement.Succession succession) {
            Predicate<Epoch> thiefs =
                    epoch -> !epoch.disowned() && epoch.added().hasReached(succession.after());
            List<Hash> stolen =
                    epochs.stream().filter(thiefs).map(Epoch::fingerprint).toList();
            change(thiefs, Epoch::disown);
            change(
                    epoch -> stolen.contains(epoch.fingerprint()),
                    epoch -> epoch.revoked(new Epoch.Revocation(at, Reason.COMPROMISED, Optional.empty())));
        }
        return epochs;
    }

    private void change(Predicate<Epoch> which, UnaryOperator<Epoch> how) {
        epochs.replaceAll(epoch -> which.test(epoch) ? how.apply(epoch) : epoch);
    }
}
