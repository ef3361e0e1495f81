package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.base.text.Identities;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.keys.lifecycle.KeyAdvice;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.MasterKey;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Recovery;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** An author as a drawing, and as JSON. A file has no kids, times or sequence, so none is shown for one. */
final class AuthorView {
    private final Author author;
    private final Optional<Instant> now;
    private final List<KeyAdvice> due;
    private final String where;

    private AuthorView(Author author, Optional<Instant> now, List<KeyAdvice> due, String where) {
        this.author = author;
        this.now = now;
        this.due = due;
        this.where = where;
    }

    static AuthorView inLog(Author author, Instant now) {
        return new AuthorView(author, Optional.of(now), KeyAdvice.inLog(author, now), "");
    }

    static AuthorView inFile(Author author, Path file) {
        return new AuthorView(
                author, Optional.empty(), KeyAdvice.inFile(author), " --registry " + Console.shellWord(file));
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>();
        lines.add(author.label()
                + author.closed().map(at -> ", closed " + moment(at)).orElse(""));
        author.masterKeys().all().forEach(key -> lines(key).forEach(line -> lines.add("│  " + line)));
        author.recovery().ifPresent(recovery -> lines(recovery).forEach(line -> lines.add("│  " + line)));
        nextSequence()
                .ifPresent(next -> lines.add("│  next sequence " + next
                        + nextGeneration()
                                .map(number -> ", next generation " + number)
                                .orElse("")));
        for (Epoch epoch : author.epochs()) {
            boolean last = epoch.equals(author.newestEpoch());
            lines.add((last ? "└─ " : "├─ ") + headline(epoch));
            details(epoch).forEach(detail -> lines.add((last ? "     " : "│    ") + detail));
        }
        author.unread()
                .ifPresent(unread -> lines.add("This stops at entry " + unread.index() + ", whose type "
                        + Text.quote(unread.type()) + " this release cannot read; upgrade Ledger Witness."));
        for (KeyAdvice item : due) {
            lines.add("due: " + item.message() + ":");
            lines.add("  " + command(item));
        }
        return lines;
    }

    private List<String> lines(MasterKey key) {
        if (key.generation() == author.generation()) {
            return List.of("master key " + key.fingerprint());
        }
        MasterKey next = author.masterKeys().all().get(key.generation() + 1);
        return List.of(
                "former master key " + key.fingerprint(),
                "  replaced as " + next.reason().orElseThrow().wireName() + " " + moment(next.since()));
    }

    private List<String> lines(Recovery recovery) {
        List<String> lines = new ArrayList<>();
        lines.add("recovery keys, " + StatementPhrases.quorum(recovery.keys()) + " to sign, named "
                + moment(recovery.named()));
        recovery.waitEnd()
                .ifPresent(
                        end -> lines.add("  " + deadline("waiting until", "in effect since", end, now.orElseThrow())));
        recovery.keys().fingerprints().forEach(key -> lines.add("  " + key));
        return lines;
    }

    private Optional<Long> nextGeneration() {
        return author.recovery().map(any -> author.generation() + 1L);
    }

    String headline(Epoch epoch) {
        return "epoch " + epoch.number() + now.map(time -> "  " + epoch.kid()).orElse("") + "  " + status(epoch) + "  "
                + (epoch.window().isEmpty() ? "no versions" : "versions " + epoch.window());
    }

    static List<String> key(Epoch epoch) {
        return Stream.concat(
                        epoch
                                .key()
                                .identity()
                                .map(identity -> "delegated to " + Identities.describe(identity))
                                .stream(),
                        Stream.of(epoch.noun() + " " + epoch.fingerprint()))
                .toList();
    }

    private List<String> details(Epoch epoch) {
        List<String> details = new ArrayList<>(key(epoch));
        now.ifPresent(time -> {
            details.add("added " + moment(epoch.added()));
            if (epoch.revocation().isEmpty()) {
                graceEnd(epoch).ifPresent(end -> details.add(deadline("grace ends", "grace ended", end, time)));
                epoch.expiresAt().ifPresent(end -> details.add(deadline("expires", "expired", end, time)));
            }
        });
        epoch.revocation()
                .ifPresent(revocation -> details.add("revoked as "
                        + revocation.reason().wireName()
                        + now.map(time -> " " + moment(revocation.since())).orElse("")));
        epoch.revocation()
                .flatMap(Epoch.Revocation::after)
                .ifPresent(after ->
                        details.add("all that it anchored from " + Instants.showExactly(after) + " on is rejected"));
        if (epoch.disowned()) {
            details.add(
                    "disowned: it was added after the master key was stolen, so all that it ever anchored is rejected");
        }
        return details;
    }

    private static String deadline(String coming, String past, Instant end, Instant time) {
        return time.isBefore(end)
                ? coming + " " + Instants.show(end) + ", in " + Durations.format(Duration.between(time, end))
                : past + " " + Instants.show(end);
    }

    private static String moment(Moment at) {
        return Instants.show(at.time()) + " (entry " + at.index() + ")";
    }

    private String status(Epoch epoch) {
        boolean rotated = now.isEmpty()
                && epoch.revocation().isEmpty()
                && epoch.window().until().isPresent();
        return rotated ? "rotated" : epoch.status().wireName();
    }

    private static Optional<Instant> graceEnd(Epoch epoch) {
        return epoch.deprecationAt(Long.MAX_VALUE).map(Epoch.Deprecation::graceEnd);
    }

    private Optional<Long> nextSequence() {
        return now.filter(time -> author.closed().isEmpty()).map(time -> author.sequence() + 1L);
    }

    private String command(KeyAdvice item) {
        return "ledger registry " + item.remedy() + " --author " + author.id() + " --master-key KEY" + where;
    }

    JsonObject json() {
        return new JsonObject()
                .put("id", author.id().toString())
                .putText("name", author.name(), Function.identity())
                .put("master_key", author.masterKey().base64())
                .put("master_key_sha256", author.masterKey().fingerprint().hex())
                .putJson(
                        "master_keys",
                        now,
                        time -> Json.array(author.masterKeys().all(), AuthorView::json))
                .putJson("recovery", author.recovery(), this::json)
                .putJson("next_sequence", nextSequence(), Json::of)
                .putJson("next_generation", nextGeneration(), Json::of)
                .putText("closed_at", author.closed().map(Moment::time), Timestamps::format)
                .putJson("unread_from_index", author.unread().map(Author.Unread::index), Json::of)
                .put("epochs", Json.array(author.epochs(), this::json))
                .put(
                        "due",
                        Json.array(
                                due,
                                item -> new JsonObject()
                                        .put("kind", item.kind().wireName())
                                        .putJson("epoch", item.epoch(), Json::of)
                                        .put("message", item.message())
                                        .put("command", command(item))));
    }

    private static JsonObject json(MasterKey key) {
        return new JsonObject()
                .put("generation", key.generation())
                .put("key_sha256", key.fingerprint().hex())
                .put("added_at", Timestamps.format(key.since().time()))
                .putText("reason", key.reason(), Reason::wireName)
                .putText("after", key.after(), Timestamps::format);
    }

    private JsonObject json(Recovery recovery) {
        return new JsonObject()
                .put("recovery_keys", Json.array(recovery.keys().fingerprints(), key -> Json.of(key.hex())))
                .put("threshold", recovery.keys().threshold())
                .put("named_at", Timestamps.format(recovery.named().time()))
                .putText("takes_effect_at", recovery.waitEnd(), Timestamps::format)
                .put("in_effect", recovery.isInEffect(now.orElseThrow()));
    }

    JsonObject json(Epoch epoch) {
        Optional<Epoch.Revocation> revocation = epoch.revocation();
        JsonObject json = new JsonObject()
                .put("epoch", epoch.number())
                .put("status", status(epoch))
                .put("public_key", epoch.key().base64())
                .put("key_sha256", epoch.fingerprint().hex())
                .putJson("identity", epoch.key().identity(), identity -> Json.parse(identity.toString()))
                .put("from_version", epoch.window().from().toString())
                .putText("until_version", epoch.window().until(), Version::toString)
                .putText("reason", revocation.map(Epoch.Revocation::reason), Reason::wireName);
        return now.isEmpty()
                ? json
                : json.put("kid", epoch.kid())
                        .put("added_at", Timestamps.format(epoch.added().time()))
                        .putText("expires_at", epoch.expiresAt(), Timestamps::format)
                        .putText("grace_ends_at", graceEnd(epoch), Timestamps::format)
                        .putText(
                                "revoked_at",
                                revocation.map(held -> held.since().time()),
                                Timestamps::format)
                        .putText("after", revocation.flatMap(Epoch.Revocation::after), Timestamps::format)
                        .put("disowned", epoch.disowned());
    }
}
