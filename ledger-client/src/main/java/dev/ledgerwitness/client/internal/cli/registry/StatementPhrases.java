package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import java.time.Instant;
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
        } else if (statement instanceof Statement.Deprecation deprecation) {
            return "the deprecation of epoch " + deprecation.epoch() + " of " + author + " with a grace of "
                    + Durations.format(deprecation.grace());
        } else if (statement instanceof Statement.Reactivation reactivation) {
            return "the reactivation of epoch " + reactivation.epoch() + " of " + author;
        } else if (statement instanceof Statement.Revocation revocation) {
            return "the revocation of epoch " + revocation.epoch() + " of " + author + " as "
                    + revocation.reason().wireName() + from(revocation.effectiveFromVersion())
                    + after(revocation.after());
        }
        Statement.Closure closure = (Statement.Closure) statement;
        return "the closure of " + author + " as " + closure.reason().wireName() + after(closure.after());
    }

    private static String from(Optional<Version> version) {
        return version.map(first -> " from version " + first).orElse("");
    }

    private static String after(Optional<Instant> after) {
        return after.map(time -> ", for all anchored from " + Instants.showExactly(time) + " on")
                .orElse("");
    }
}
