package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.base.text.Identities;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Recovery;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Puts a watched entry into words. */
final class WatchEvents {
    private WatchEvents() {}

    /** {@code judged} is false for an entry that is in the signed tree, and that the key rules were not applied to. */
    static void add(EventOutbox outbox, Leaf leaf, Registry registry, boolean judged) {
        JsonObject details = new JsonObject().put("index", leaf.index());
        String what;
        if (leaf.entry() instanceof Anchor anchor) {
            Optional<Author> owner = registry.ownerOf(anchor.signerKey());
            details.putText("author", owner, author -> author.id().toString())
                    .put("key", anchor.signerKey().hex());
            what = describe(anchor, owner, Moment.of(leaf));
        } else {
            KeyEntry entry = (KeyEntry) leaf.entry();
            details.put("author", entry.author().toString()).putText("key", entry.namedKey(), Hash::hex);
            what = registry.author(entry.author()).map(Author::label).orElse("author " + entry.author()) + " "
                    + (entry instanceof SignedStatement signed
                            ? describe(signed.statement())
                            : "made a statement of type " + Text.quote(entry.type())
                                    + ", which this release cannot read");
            Optional<Instant> waitEnd = waitEnd(leaf, registry);
            details.putText("takes_effect_at", waitEnd, Timestamps::format);
            what += waitEnd.map(
                            end -> ". THEY TAKE EFFECT ON " + Instants.show(end)
                                    + ". Unless the owner named them, the master key is stolen: close the author before then, or it is the thief's for good")
                    .orElse("");
        }
        outbox.add(
                "entry-" + leaf.index(),
                Event.Level.WATCH,
                leaf.entry() instanceof Anchor ? "anchor" : "key_change",
                "entry " + leaf.index() + ", logged at " + leaf.loggedAt() + ": " + what
                        + (judged ? "" : " (not checked against the key rules)"),
                details.put("judged", judged).putJson("entry", asMember(leaf), Function.identity()));
    }

    /** For a late recovery. It goes by the pin alone, so that one which could not be judged is as loud. */
    private static Optional<Instant> waitEnd(Leaf leaf, Registry registry) {
        if (leaf.entry() instanceof SignedStatement signed
                && signed.statement() instanceof Statement.Recovery recovery) {
            return registry.author(recovery.author())
                    .flatMap(author -> Recovery.named(recovery.keys(), author.pinned(), Moment.of(leaf))
                            .waitEnd());
        }
        return Optional.empty();
    }

    /** Empty for a leaf that is nested to the limit: an event around it could not be read back, and would block all others. */
    private static Optional<Json> asMember(Leaf leaf) {
        try {
            return Json.parse("{\"entry\":" + leaf + "}").asObject().find("entry", Function.identity());
        } catch (FormatException tooDeep) {
            return Optional.empty();
        }
    }

    private static String describe(Anchor anchor, Optional<Author> owner, Moment at) {
        String key = owner.flatMap(author -> KeyJudge.epochAt(author, anchor.signerKey(), at)
                        .map(epoch -> epoch.label() + " of " + author.label()))
                .orElse("the key " + anchor.signerKey());
        return key + " anchored the pack " + Text.quote(anchor.packId())
                + anchor.version().map(version -> ", version " + version).orElse("") + ", manifest "
                + anchor.manifest();
    }

    private static String describe(Statement statement) {
        if (statement instanceof Statement.Pin pin) {
            return "was pinned with " + describe(pin.key());
        } else if (statement instanceof Statement.Rotation rotation) {
            return "rotated to epoch " + rotation.toEpoch() + ", " + describe(rotation.key())
                    + from(rotation.effectiveFromVersion());
        } else if (statement instanceof Statement.Delegation delegation) {
            return "delegated epoch " + delegation.toEpoch() + ", identity " + delegation.kid() + " ("
                    + delegation.identity().fingerprint() + "), to " + Identities.describe(delegation.identity());
        } else if (statement instanceof Statement.Deprecation deprecation) {
            return "deprecated epoch " + deprecation.epoch() + ", with a grace of "
                    + Durations.format(deprecation.grace());
        } else if (statement instanceof Statement.Reactivation reactivation) {
            return "reactivated epoch " + reactivation.epoch();
        } else if (statement instanceof Statement.Revocation revocation) {
            return "revoked epoch " + revocation.epoch() + " as "
                    + revocation.reason().wireName() + from(revocation.effectiveFromVersion())
                    + reach(revocation.after());
        } else if (statement instanceof Statement.Recovery recovery) {
            return "named " + describe(recovery.keys());
        } else if (statement instanceof Statement.Succession succession) {
            return "replaced its master key as " + succession.reason().wireName() + " with "
                    + succession.masterKey().fingerprint()
                    + succession
                            .after()
                            .map(time -> ", disowning the keys added from " + time + " on")
                            .orElse("")
                    + succession
                            .recoveryKeys()
                            .map(keys -> keys.isEmpty()
                                    ? ", and gave up its recovery keys"
                                    : ", and named " + describe(keys))
                            .orElse("");
        } else if (statement instanceof Statement.Withdrawal withdrawal) {
            List<Hash> manifests = withdrawal.manifests();
            return "withdrew "
                    + (manifests.size() == 1
                            ? "the pack with the manifest " + manifests.get(0)
                            : manifests.size() + " packs")
                    + " as " + withdrawal.reason().wireName();
        }
        Statement.Closure closure = (Statement.Closure) statement;
        return "was closed as " + closure.reason().wireName() + reach(closure.after());
    }

    private static String describe(KeyClaim key) {
        return "key " + key.kid() + " (" + key.publicKey().fingerprint() + ")";
    }

    private static String describe(RecoveryKeys keys) {
        return "recovery keys, " + keys.threshold() + " of which can replace its master key: "
                + keys.fingerprints().stream().map(Hash::hex).collect(Collectors.joining(", "));
    }

    private static String from(Optional<Version> version) {
        return version.map(first -> ", from version " + first).orElse("");
    }

    private static String reach(Optional<Instant> after) {
        return after.map(time -> ", for all that it signed from " + time + " on")
                .orElse("");
    }
}
