package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.Recovery;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Something that an author should do about its keys.
 *
 * @param remedy the arguments of {@code ledger registry} that would settle it, less the author and the master key
 */
public record KeyAdvice(Kind kind, Optional<Integer> epoch, String message, String remedy) {
    private static final Duration NOTICE = Duration.ofDays(30);
    private static final String ROTATE = "rotate --new-key KEY";

    /** Names for scripts. */
    public enum Kind {
        GRACE_OVER,
        EXPIRED,
        EXPIRING,
        NO_CUTOFF,
        NO_ACTIVE_KEY,
        RECOVERY_WAITING;

        public String wireName() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public static List<KeyAdvice> inLog(Author author, Instant now) {
        List<KeyAdvice> due = new ArrayList<>();
        if (author.unread().isPresent()) {
            return due;
        }
        waitingRecovery(author, now).ifPresent(due::add);
        author.epochs().forEach(epoch -> of(epoch, now).ifPresent(due::add));
        if (author.closed().isEmpty()) {
            due.addAll(runningOut(author, now));
        }
        return due;
    }

    public static List<KeyAdvice> inFile(Author author) {
        return author.newestEpoch().revocation().isEmpty()
                ? List.of()
                : List.of(noActiveKey(ROTATE + " --effective-from-version V"));
    }

    private static Optional<KeyAdvice> waitingRecovery(Author author, Instant now) {
        return author.recovery()
                .flatMap(Recovery::waitEnd)
                .filter(now::isBefore)
                .map(end -> new KeyAdvice(
                        Kind.RECOVERY_WAITING,
                        Optional.empty(),
                        "recovery keys take effect on " + Instants.show(end)
                                + ". If the owner named them, do nothing; if not, the master key is stolen, so close the author before then",
                        "close --reason compromised --after WHEN"));
    }

    private static Optional<KeyAdvice> of(Epoch epoch, Instant now) {
        String subject = "epoch " + epoch.number();
        String revoke = "revoke --epoch " + epoch.number() + " --reason ";
        if (epoch.revocation().isPresent()) {
            boolean uncut = epoch.revocation().get().after().isEmpty()
                    && !epoch.window().isEmpty()
                    && !epoch.disowned();
            String reach =
                    epoch.window().until().isPresent() ? " with no version, or one in " + epoch.window() + "," : "";
            return ChangeWarnings.isCompromised(epoch) && uncut
                    ? due(
                            Kind.NO_CUTOFF,
                            epoch,
                            subject + " is compromised, but packs" + reach + " that were anchored before the revocation"
                                    + " still verify, a thief's too; say when it leaked",
                            revoke + "compromised --after WHEN")
                    : Optional.empty();
        }
        if (reached(epoch.deprecationAt(Long.MAX_VALUE).map(Epoch.Deprecation::graceEnd), now)) {
            return due(
                    Kind.GRACE_OVER, epoch, "the grace of " + subject + " is over; revoke it", revoke + "superseded");
        }
        return reached(epoch.expiresAt(), now)
                ? due(Kind.EXPIRED, epoch, subject + " has expired; revoke it", revoke + "superseded")
                : Optional.empty();
    }

    /** Whether some active key, and some identity, will still be there a month from now. Neither stands in for the other. */
    private static List<KeyAdvice> runningOut(Author author, Instant now) {
        Optional<Epoch> key = longestLasting(author, now, epoch -> !epoch.isDelegation());
        Optional<Epoch> identity = longestLasting(author, now, Epoch::isDelegation);
        if (key.isEmpty() && identity.isEmpty()) {
            return List.of(noActiveKey(ROTATE));
        }
        return Stream.concat(key.stream(), identity.stream())
                .filter(epoch -> reached(epoch.expiresAt(), now.plus(NOTICE)))
                .map(KeyAdvice::expiring)
                .toList();
    }

    private static Optional<Epoch> longestLasting(Author author, Instant now, Predicate<Epoch> kind) {
        return author.epochs().stream()
                .filter(kind)
                .filter(epoch -> epoch.status() == Epoch.Status.ACTIVE && !reached(epoch.expiresAt(), now))
                .max(Comparator.comparing(epoch -> epoch.expiresAt().orElse(Instant.MAX)));
    }

    private static KeyAdvice expiring(Epoch epoch) {
        return new KeyAdvice(
                Kind.EXPIRING,
                Optional.of(epoch.number()),
                "epoch " + epoch.number() + " expires within " + NOTICE.toDays() + " days, and no active "
                        + epoch.noun() + " outlasts it"
                        + (epoch.isDelegation() ? "; to renew it, revoke it and delegate again" : ""),
                epoch.isDelegation() ? "revoke --epoch " + epoch.number() + " --reason superseded" : ROTATE);
    }

    private static KeyAdvice noActiveKey(String remedy) {
        return new KeyAdvice(Kind.NO_ACTIVE_KEY, Optional.empty(), "no key is active; rotate to a new one", remedy);
    }

    private static Optional<KeyAdvice> due(Kind kind, Epoch epoch, String message, String remedy) {
        return Optional.of(new KeyAdvice(kind, Optional.of(epoch.number()), message, remedy));
    }

    private static boolean reached(Optional<Instant> limit, Instant now) {
        return limit.isPresent() && !now.isBefore(limit.get());
    }
}
