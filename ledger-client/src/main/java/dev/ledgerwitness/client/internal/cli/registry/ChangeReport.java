package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.keys.lifecycle.ChangeWarnings;
import dev.ledgerwitness.client.internal.keys.lifecycle.InvalidatedAnchor;
import dev.ledgerwitness.client.internal.keys.lifecycle.LogRegistryEditor;
import dev.ledgerwitness.client.internal.keys.lifecycle.RegistryFilePublisher;
import dev.ledgerwitness.client.internal.keys.lifecycle.StatementEffect;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Prints what a change did, or would do. */
final class ChangeReport {
    private final Console console;
    private final boolean json;
    private final boolean warnOfWindows;
    private final JsonObject result = new JsonObject();
    private final List<String> warnings = new ArrayList<>();

    ChangeReport(Console console, boolean json, boolean warnOfWindows) {
        this.console = console;
        this.json = json;
        this.warnOfWindows = warnOfWindows;
    }

    /** Adds members to what {@code --json} prints. */
    ChangeReport with(Consumer<JsonObject> members) {
        members.accept(result);
        return this;
    }

    void inFile(StatementEffect effect, Path file, boolean dryRun) {
        String what = StatementPhrases.of(effect.statement(), effect.after().label(), false);
        say((dryRun ? "Would write " : "Wrote ") + what + " to " + file + ".");
        result.put("type", effect.statement().type()).put("dry_run", dryRun).put("registry", file.toString());
        describe(effect, AuthorView.inFile(effect.after(), file), true);
        if (warnOfWindows) {
            RegistryFile.aionWarning(effect.after()).ifPresent(warnings::add);
        }
        finish();
    }

    void signed(SignedStatement signed, Optional<Author> known, Path file) {
        Statement statement = signed.statement();
        say("Signed " + StatementPhrases.of(statement, "author " + statement.author(), true) + ", for the log "
                + statement.origin() + ".");
        if (statement instanceof Statement.Succession succession) {
            say("The new master key is " + succession.masterKey().fingerprint()
                    + "; have each custodian confirm that with you.");
            say("Nothing was sent. It is signed by "
                    + Console.count(signed.recoverySignatures().size(), "recovery key", "recovery keys")
                    + ". A custodian adds one: ledger registry approve " + Console.shellWord(file) + " --with KEY");
            say("Once enough have, send their copies together: ledger registry submit FILE...");
        } else {
            say("Nothing was sent. Whoever has the file can send it: ledger registry submit "
                    + Console.shellWord(file));
        }
        warnings.addAll(ChangeWarnings.ofStatement(statement));
        ChangeWarnings.ofFirstKey(statement, known).ifPresent(warnings::add);
        identify(statement, result).put("origin", statement.origin()).put("file", file.toString());
        finish();
    }

    void planned(LogRegistryEditor.Plan plan, Optional<StatementEffect> sequel, LogClient log) {
        if (plan.refusal().isPresent()) {
            throw plan.refusal().get();
        }
        StatementEffect effect = plan.effect();
        List<InvalidatedAnchor> packs = invalidatedBy(effect, 0, log);
        say("Would log "
                + StatementPhrases.of(effect.statement(), effect.after().label(), true) + ".");
        sequel.ifPresent(next -> {
            say("Would log "
                    + StatementPhrases.of(next.statement(), next.after().label(), true) + ".");
            warnings.addAll(ChangeWarnings.ofKeys(next));
        });
        result.put("type", effect.statement().type()).put("dry_run", true);
        // The master key of a pin may be yet to be made.
        describe(
                effect,
                AuthorView.inLog(effect.after(), log.clock().instant()),
                effect.before().isPresent());
        list(packs, true, effect.before().isPresent());
        say("This was a dry run, and nothing was sent.");
        finish();
    }

    /** {@code sequel} is a member of the JSON, named for its type. */
    void logged(LogRegistryEditor.Done done, Optional<LogRegistryEditor.Done> sequel, LogClient log) {
        StatementEffect effect = done.effect();
        Leaf leaf = done.logged().leaf();
        announce(done, result).put("dry_run", false);
        sequel.ifPresent(next -> {
            result.put(next.effect().statement().type(), announce(next, new JsonObject()));
            warnings.addAll(ChangeWarnings.ofKeys(next.effect()));
        });
        describe(
                effect,
                AuthorView.inLog(
                        sequel.orElse(done).effect().after(), log.clock().instant()),
                true);
        if (log.read(ReplicaView::size) <= leaf.index()) {
            warnings.add("the change is in the log, but not yet in your replica; run ledger sync");
        }
        listLogged(
                () -> invalidatedBy(effect, leaf.index(), log),
                effect.before().isPresent() && !(effect.statement() instanceof Statement.Sequenced));
        finish();
    }

    private JsonObject announce(LogRegistryEditor.Done done, JsonObject members) {
        Leaf leaf = done.logged().leaf();
        String what = StatementPhrases.of(
                done.effect().statement(), done.effect().after().label(), true);
        say((done.logged().isNew() ? "Logged " : "The log already has ") + what + ", as entry " + leaf.index() + ".");
        return identify(done.effect().statement(), members)
                .put("index", leaf.index())
                .put("logged_at", Timestamps.format(leaf.loggedAt()))
                .put("already_logged", !done.logged().isNew());
    }

    /** A withdrawal takes any digest, so one that names no pack of the author's may be a mistake. */
    private List<InvalidatedAnchor> invalidatedBy(StatementEffect effect, long loggedAt, LogClient log) {
        List<InvalidatedAnchor> packs = InvalidatedAnchor.by(effect, loggedAt, log);
        if (effect.statement() instanceof Statement.Withdrawal withdrawal) {
            withdrawal.manifests().stream()
                    .filter(manifest -> packs.stream()
                            .noneMatch(pack -> pack.anchor().manifest().equals(manifest)))
                    .forEach(
                            manifest -> warnings.add(
                                    "no key of " + effect.after().label() + " has anchored the manifest " + manifest
                                            + ". The withdrawal holds for it only if that is a manifest_sha256, and its key is this author's"));
        }
        return packs;
    }

    /** Ends a publication, whose statements have been printed one by one. */
    void published(RegistryFilePublisher publication, boolean dryRun, LogClient log) {
        result.put("dry_run", dryRun);
        warnings.addAll(publication.warnings());
        if (dryRun) {
            list(publication.invalidated(log), true, !publication.statements().isEmpty());
        } else {
            listLogged(() -> publication.invalidated(log), false);
        }
        finish();
    }

    /** A search that fails must not hide that the change was made. */
    private void listLogged(Supplier<List<InvalidatedAnchor>> search, boolean sayIfNone) {
        try {
            list(search.get(), false, sayIfNone);
        } catch (LedgerException e) {
            warnings.add("the change is in the log, but the packs that it invalidates could not be listed: "
                    + e.getMessage() + "; run the same command again for the list");
        }
    }

    private static JsonObject identify(Statement statement, JsonObject members) {
        return members.put("type", statement.type())
                .put("statement_sha256", statement.id().hex());
    }

    private void describe(StatementEffect effect, AuthorView view, boolean draw) {
        if (draw) {
            result.put("author", view.json());
            say("");
            view.lines().forEach(this::say);
        }
        warnings.addAll(ChangeWarnings.ofKeys(effect));
        if (warnOfWindows) {
            warnings.addAll(ChangeWarnings.ofWindows(effect));
        }
    }

    private void list(List<InvalidatedAnchor> packs, boolean dryRun, boolean sayIfNone) {
        result.put("invalidated", Json.array(packs, ChangeReport::toJson));
        if (packs.isEmpty()) {
            if (sayIfNone) {
                say("");
                say("By the log's own search, no anchored pack " + (dryRun ? "would be" : "is") + " invalidated.");
            }
            return;
        }
        say("");
        say("By the log's own search, this " + (dryRun ? "would invalidate " : "invalidates ")
                + Console.count(packs.size(), "anchored pack", "anchored packs") + ":");
        for (InvalidatedAnchor pack : packs) {
            say("  entry " + pack.anchored().index() + "  "
                    + Instants.show(pack.anchored().time()) + "  "
                    + pack.anchor().packId()
                    + pack.anchor()
                            .version()
                            .map(version -> "  version " + version)
                            .orElse("") + "  ["
                    + pack.code().wireName() + "]");
        }
        if (packs.get(0).code() != Code.PACK_WITHDRAWN) {
            say("Sign again each that you know to be yours: ledger resign PACK --key NEW_KEY --anchor");
        }
    }

    private static Json toJson(InvalidatedAnchor pack) {
        Anchor anchor = pack.anchor();
        return new JsonObject()
                .put("index", pack.anchored().index())
                .put("logged_at", Timestamps.format(pack.anchored().time()))
                .put("pack_id", anchor.packId())
                .putText("version", anchor.version(), Version::toString)
                .put("manifest_sha256", anchor.manifest().hex())
                .put("pack_root_sha256", anchor.packRoot().hex())
                .put("code", pack.code().wireName());
    }

    private void say(String line) {
        if (!json) {
            console.line(line);
        }
    }

    private void finish() {
        warnings.forEach(console::warn);
        if (json) {
            console.json(result.put("warnings", Json.array(warnings, Json::of)));
        }
    }
}
