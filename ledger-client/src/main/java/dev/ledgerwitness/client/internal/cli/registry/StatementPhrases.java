package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.base.text.Identities;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Statements in words. */
final class StatementPhrases {
    private StatementPhrases() {}

    /** A noun phrase. {@code withKid} is false for a registry file, which has none. */
    static String of(Statement statement, String author, boolean withKid) {
        String key = statement
                .newKey()
                .filter(claim -> withKid)
                .map(claim -> " with key " + claim.kid())
                .orElse("");
        if (statement instanceof Statement.Pin) {
            return "the pin of " + author + key;
        } else if (statement instanceof Statement.Rotation rotation) {
            return "the rotation of " + author + " to epoch " + rotation.toEpoch() + key
                    + from(rotation.effectiveFromVersion());
        } else if (statement instanceof Statement.Delegation delegation) {
            return "the delegation of epoch " + delegation.toEpoch() + " (" + delegation.kid() + ") of " + author
                    + " to " + Identities.describe(delegation.identity());
        } else if (statement instanceof Statement.Deprecation deprecation) {
            return "the deprecation of epoch " + deprecation.epoch() + " of " + author + " with a grace of "
                    + Durations.format(deprecation.grace());
        } else if (statement instanceof Statement.Reactivation reactivation) {
            return "the reactivation of epoch " + reactivation.epoch() + " of " + author;
        } else if (statement instanceof Statement.Revocation revocation) {
            return "the revocation of epoch " + revocation.epoch() + " of " + author + " as "
                    + revocation.reason().wireName() + from(revocation.effectiveFromVersion())
                    + after(revocation.after());
        } else if (statement instanceof Statement.Recovery recovery) {
            return "the recovery keys of " + author + " (" + quorum(recovery.keys()) + " must sign)";
        } else if (statement instanceof Statement.Succession succession) {
            return "the succession of " + author + ", replacing its master key as "
                    + succession.reason().wireName()
                    + succession
                            .after()
                            .map(time -> ", disowning the keys added from " + Instants.showExactly(time) + " on")
                            .orElse("");
        } else if (statement instanceof Statement.Withdrawal withdrawal) {
            return "the withdrawal of " + Console.count(withdrawal.manifests().size(), "pack", "packs") + " of "
                    + author + " as " + withdrawal.reason().wireName();
        }
        Statement.Closure closure = (Statement.Closure) statement;
        return "the closure of " + author + " as " + closure.reason().wireName() + after(closure.after());
    }

    /** All that a custodian agrees to, line by line. */
    static List<String> terms(Statement.Succession succession) {
        List<String> lines = new ArrayList<>();
        lines.add("This replaces the master key of author " + succession.author() + " in the log "
                + Text.quote(succession.origin()) + ". It is that author's succession number " + succession.generation()
                + ".");
        lines.add("  The new master key is " + succession.masterKey().fingerprint()
                + ". Whoever has it will control the author.");
        lines.add("  The reason is " + succession.reason().wireName()
                + (succession.reason() == Reason.COMPROMISED ? ": it declares every former master key stolen." : "."));
        lines.add(succession
                .after()
                .map(time -> "  Every signing key added from " + Instants.showExactly(time)
                        + " on is disowned, and all its packs are rejected for good.")
                .orElse("  No signing key is disowned."));
        Optional<RecoveryKeys> next = succession.recoveryKeys();
        lines.add(next.map(keys -> keys.isEmpty()
                        ? "  The recovery keys are given up, so nothing can replace the new master key."
                        : "  The recovery keys are replaced. From then on, " + quorum(keys) + " must sign:")
                .orElse("  The recovery keys stay as they are."));
        next.ifPresent(keys -> keys.fingerprints().forEach(key -> lines.add("    " + key)));
        return lines;
    }

    /** {@code 2 of 3}. */
    static String quorum(RecoveryKeys keys) {
        return keys.threshold() + " of " + keys.fingerprints().size();
    }

    private static String from(Optional<Version> version) {
        return version.map(first -> " from version " + first).orElse("");
    }

    private static String after(Optional<Instant> after) {
        return after.map(time -> ", for all anchored from " + Instants.showExactly(time) + " on")
                .orElse("");
    }
}
