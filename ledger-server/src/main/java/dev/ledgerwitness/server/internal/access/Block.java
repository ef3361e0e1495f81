package dev.ledgerwitness.server.internal.access;

import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;

/**
 * The operator's refusal of an author's new entries. It decides admission only, and is no part of the log.
 *
 * @param reason the operator's own note, which the author is not told
 */
public record Block(AuthorId author, Optional<String> name, Instant since, Optional<String> reason) {
    /**
     * Whether a block refuses this statement. It lets through the kinds that can do nothing but take trust away, and a
     * succession, by which an owner takes its author back from the thief that may have caused the block.
     */
    public static boolean covers(Statement statement) {
        return !(statement instanceof Statement.Revocation
                || statement instanceof Statement.Closure
                || statement instanceof Statement.Deprecation
                || statement instanceof Statement.Withdrawal
                || statement instanceof Statement.Succession);
    }

    static Block read(JsonObject json) {
        json.only("author", "name", "since", "reason");
        return new Block(
                json.string("author", AuthorId::parse),
                json.findString("name"),
                json.string("since", Timestamps::parse),
                json.findString("reason"));
    }

    public JsonObject json() {
        return new JsonObject()
                .put("author", author.toString())
                .putText("name", name, Function.identity())
                .put("since", Timestamps.format(since))
                .putText("reason", reason, Function.identity());
    }

    public String label() {
        return "author " + author + name.map(text -> " (" + text + ")").orElse("");
    }

    boolean isOf(String idOrName) {
        return author.toString().equals(idOrName) || name.equals(Optional.of(idOrName));
    }
}
