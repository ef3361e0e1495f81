package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Standing;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A key that stands for an author at a version.
 *
 * @param ended why the key can sign nothing new, although what it anchored in time for this version still verifies
 */
public record ResolvedKey(Epoch epoch, Optional<String> ended) {
    /** A file has at most one key for a version. */
    public static ResolvedKey inFile(Author author, Version version) {
        Epoch last = author.epoch(0);
        for (Epoch epoch : author.epochs()) {
            last = version.isBelow(epoch.window().from()) ? last : epoch;
        }
        Standing.Good good = RegistryFile.judge(author, last.fingerprint(), Optional.of(version));
        return new ResolvedKey(good.epoch(), Optional.empty());
    }

    /**
     * Every key that may sign this version now, and every key whose turn it was and that no {@code after} has put in
     * doubt. Newest first, and never empty.
     */
    public static List<ResolvedKey> inLog(Author author, Version version, Instant now) {
        KeyJudge.requireUnderstood(author);
        List<ResolvedKey> found = new ArrayList<>();
        LedgerException refusal = new VerificationException(
                Code.VERSION_OUTSIDE_WINDOW, "no epoch of " + author.label() + " covers version " + version);
        for (Epoch epoch : author.epochs()) {
            if (!epoch.window().contains(version)) {
                continue;
            }
            try {
                KeyJudge.judge(author, epoch, Moment.present(now), Optional.of(version));
                found.add(0, new ResolvedKey(epoch, Optional.empty()));
            } catch (VerificationException e) {
                refusal = e;
                if (epoch.window().until().isPresent()
                        && !epoch.disowned()
                        && epoch.revocation().flatMap(Epoch.Revocation::after).isEmpty()) {
                    found.add(0, new ResolvedKey(epoch, Optional.of(e.getMessage())));
                }
            }
        }
        if (found.isEmpty()) {
            throw refusal;
        }
        return found;
    }
}
