package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.source.LogWriter;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.MemoryRegistry;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/**
 * Replays one author's history from a registry file into a log. Only what the log lacks is planned, so a run that
 * failed halfway is finished by the next. A file has no delegations, so its epochs are counted among the log's keys.
 */
public final class RegistryFilePublisher {
    private final Author source;
    private final Keyring keys;
    private final String origin;
    private final MemoryRegistry rehearsal = new MemoryRegistry();
    private final List<Statement> statements = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();
    private final Optional<Author> before;
    private long lastIndex;

    /** What a file does not say. With no {@code grace}, rotated epochs stay active. */
    public record Terms(Optional<String> name, Optional<Duration> grace) {}

    private RegistryFilePublisher(Author source, Keyring keys, String origin, Optional<Author> before) {
        this.before = before;
        this.source = source;
        this.keys = keys;
        this.origin = origin;
    }

    /** Rehearses every step against the replica, so that a refusal or a missing key comes before any write. */
    public static RegistryFilePublisher plan(Author source, Terms terms, Keyring keys, LogClient log) {
        log.sync();
        RegistryFilePublisher publication = new RegistryFilePublisher(
                source, keys, log.policy().origin(), log.read(view -> view.author(source.id())));
        publication.before.ifPresent(logged -> {
            requireSameHistory(source, logged, terms);
            publication.rehearsal.put(logged);
        });
        publication.requireKeys();
        for (Epoch epoch : source.epochs()) {
            if (publication.logged(epoch).isEmpty()) {
                publication.rehearse(publication.addition(epoch, terms), log);
            }
            // At once, so that a revoked key is live in the log for as short a time as can be.
            if (publication.lacksRevocation(epoch)) {
                publication.rehearse(publication.revocation(epoch), log);
            }
        }
        return publication;
    }

    public List<Statement> statements() {
        return List.copyOf(statements);
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** The packs that the statements reject, whether or not they have been sent. With none, all that stand rejected. */
    public List<InvalidatedAnchor> invalidated(LogClient log) {
        Author after = log.read(view -> lastIndex > 0 && view.size() > lastIndex
                        ? view.author(source.id())
                        : rehearsal.author(source.id()))
                .orElseThrow();
        return InvalidatedAnchor.by(before, after, lastIndex, log);
    }

    /** Submits the statements in order, and reports each receipt as it comes. */
    public void run(LogClient log, BiConsumer<Statement, LogWriter.Logged> progress) {
        for (int done = 0; done < statements.size(); done++) {
            Statement statement = statements.get(done);
            SigningKey masterKey = keys.signingKey(source.masterKey().fingerprint());
            try {
                LogWriter.Logged logged = log.submit(SignedStatement.sign(statement, masterKey));
                lastIndex = logged.leaf().index();
                progress.accept(statement, logged);
            } catch (LedgerException e) {
                throw new LedgerException(
                        e.code(),
                        "publishing stopped after " + done + " of " + statements.size() + " statements: "
                                + e.getMessage() + "; the same command goes on from there",
                        e);
            }
        }
    }

    private static void requireSameHistory(Author source, Author logged, Terms terms) {
        if (!logged.masterKey().equals(source.masterKey())) {
            throw mismatch(logged, "has the master key " + logged.masterKey().fingerprint());
        }
        if (terms.name().isPresent() && !terms.name().equals(logged.name())) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    logged.label() + " is pinned already, and only a pin sets a name; leave out --name");
        }
        List<Epoch> keys = logged.keyEpochs();
        for (int i = 0; i < Math.min(source.epochs().size(), keys.size()); i++) {
            Epoch ours = source.epoch(i);
            Epoch theirs = keys.get(i);
            if (!ours.key().equals(theirs.key())
                    || !ours.window().from().equals(theirs.window().from())) {
                throw mismatch(
                        logged,
                        "has in epoch " + theirs.number() + " the key " + theirs.fingerprint() + " from version "
                                + theirs.window().from());
            }
        }
    }

    private static LedgerException mismatch(Author logged, String difference) {
        return new VerificationException(
                Code.PIN_MISMATCH,
                "in the log, " + logged.label() + " " + difference
                        + ", and the file says otherwise; nothing was written");
    }

    private Optional<Epoch> logged(Epoch epoch) {
        return rehearsal
                .author(source.id())
                .map(Author::keyEpochs)
                .filter(held -> epoch.number() < held.size())
                .map(held -> held.get(epoch.number()));
    }

    private boolean lacksRevocation(Epoch epoch) {
        if (epoch.revocation().isEmpty()) {
            return false;
        }
        return logged(epoch)
                .map(held -> held.revocation().isEmpty()
                        || !held.window()
                                .endingBy(epoch.window().until().orElseThrow())
                                .equals(held.window())
                        || (ChangeWarnings.isCompromised(epoch) && !ChangeWarnings.isCompromised(held)))
                .orElse(true);
    }

    private void requireKeys() {
        Map<String, Hash> needed = new LinkedHashMap<>();
        for (Epoch epoch : source.epochs()) {
            if (logged(epoch).isEmpty() || lacksRevocation(epoch)) {
                needed.put("the master key", source.masterKey().fingerprint());
            }
            if (logged(epoch).isEmpty()) {
                needed.put("the key of epoch " + epoch.number(), epoch.fingerprint());
            }
        }
        List<String> missing = needed.entrySet().stream()
                .filter(key -> keys.find(key.getValue()).isEmpty())
                .map(key -> key.getKey() + " (" + key.getValue() + ")")
                .toList();
        if (!missing.isEmpty()) {
            throw new LedgerException(
                    Code.UNREADABLE,
                    "each key of " + source.label() + " must sign for itself, and these are missing: "
                            + String.join(", ", missing)
                            + "; import them, or give each key or its claim with --key. Nothing was written");
        }
    }

    private KeyChange addition(Epoch epoch, Terms terms) {
        Set<String> kids = rehearsal.author(source.id()).stream()
                .flatMap(author -> author.epochs().stream())
                .map(Epoch::kid)
                .collect(Collectors.toSet());
        NewKey key = keys.newKey(epoch, kids);
        Version from = epoch.window().from();
        return epoch.number() == 0
                ? new KeyChange.Pin(key, terms.name(), from)
                : new KeyChange.Rotate(key, Optional.empty(), Optional.empty(), Optional.of(from), terms.grace());
    }

    private KeyChange revocation(Epoch epoch) {
        Reason reason = epoch.revocation().orElseThrow().reason();
        return new KeyChange.Revoke(
                logged(epoch).orElseThrow().number(),
                Optional.empty(),
                reason,
                epoch.window().until(),
                Optional.empty());
    }

    private void rehearse(KeyChange change, LogClient log) {
        Instant now = log.clock().instant();
        Optional<Author> state = rehearsal.author(source.id());
        Statement statement = change.statement(new StatementContext(
                origin, source.id(), source.masterKey(), state, Optional.empty(), ReconciledTime.of(now)));
        Author next = log.read(view -> {
            MemoryRegistry registry = new MemoryRegistry(view);
            state.ifPresent(registry::put);
            return KeyRules.applyWithoutSignatures(
                    registry, statement, new Moment(view.size() + statements.size(), now));
        });
        if (change instanceof KeyChange.Revoke revoke) {
            requireNoOtherVictim(state.orElseThrow(), next, revoke.epoch());
        }
        warnings.addAll(ChangeWarnings.ofKeys(new StatementEffect(statement, state, next)));
        rehearsal.put(next);
        statements.add(statement);
    }

    /** In a log a revocation ends every epoch that holds the key, and one of them may be in use again. */
    private static void requireNoOtherVictim(Author before, Author after, int revoked) {
        for (Epoch epoch : before.epochs()) {
            if (epoch.number() != revoked
                    && epoch.status() != after.epoch(epoch.number()).status()) {
                throw mismatch(
                        before,
                        "uses the key of epoch " + revoked + " again in epoch " + epoch.number()
                                + ", which the file's revocation would end too");
            }
        }
    }
}
