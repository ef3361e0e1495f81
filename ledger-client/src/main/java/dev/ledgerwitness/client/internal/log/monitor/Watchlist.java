package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.log.sqlite.AuthorTable;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.Names;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Says which entries concern the watched authors and keys. Watching an author, by id, name or any of its master keys, covers all
 * of its keys. Watching an operational key covers what it anchors, and every key change of its author.
 */
final class Watchlist {
    private final Map<String, Predicate<Author>> terms = new LinkedHashMap<>();
    private final Set<String> unmatched = new LinkedHashSet<>();
    private final Set<AuthorId> ids = new HashSet<>();
    private final Set<String> names = new HashSet<>();
    private final Set<Hash> fingerprints = new HashSet<>();

    /** The authors whose key changes are reported, and the keys whose anchors are. Both only grow. */
    private final Set<AuthorId> changing = new HashSet<>();

    private final Set<Hash> signing = new HashSet<>();

    /** The last state seen of each author that is watched whole. */
    private final Map<AuthorId, Author> learnt = new HashMap<>();

    Watchlist(List<String> watched) {
        watched.forEach(this::add);
        unmatched.addAll(terms.keySet());
    }

    private void add(String typed) {
        String term = Text.trim(typed);
        try {
            if (term.matches("(?i)sha256:.*|[0-9a-f]{64}")) {
                Hash key = Hash.parse(term);
                fingerprints.add(key);
                signing.add(key);
                terms.put(
                        key.hex(),
                        author -> author.hasKey(key)
                                || author.masterKeys().find(key).isPresent());
            } else if (term.matches("[0-9]+")) {
                AuthorId id = AuthorId.parse(term);
                ids.add(id);
                changing.add(id);
                terms.put(term, author -> author.id().equals(id));
            } else {
                names.add(Names.author(term));
                terms.put(term, author -> author.name().equals(Optional.of(term)));
            }
        } catch (FormatException e) {
            throw new FormatException("cannot watch " + Text.quote(typed)
                    + ": give an author's id or name, or a key's fingerprint of 64 hex digits");
        }
    }

    /** Learns what the terms mean among the authors so far. Only a master key takes a search. */
    Watchlist resolvedIn(AuthorTable authors) {
        ids.forEach(id -> authors.author(id).ifPresent(this::learn));
        names.forEach(name -> authors.authorNamed(name).ifPresent(this::learn));
        if (!fingerprints.isEmpty()) {
            authors.forEach(this::learn);
        }
        return this;
    }

    boolean isEmpty() {
        return terms.isEmpty();
    }

    Set<String> terms() {
        return terms.keySet();
    }

    /** The terms that no author has matched, which may be mistyped. */
    Set<String> unmatched() {
        return unmatched;
    }

    void learn(Author author) {
        terms.forEach((term, matches) -> {
            if (matches.test(author)) {
                unmatched.remove(term);
                changing.add(author.id());
            }
        });
        boolean underWatchedKey = fingerprints.stream()
                .anyMatch(key -> author.masterKeys().find(key).isPresent());
        if (isWhole(author.id(), author.name(), underWatchedKey)) {
            signing.addAll(author.fingerprintsSince(Optional.ofNullable(learnt.put(author.id(), author))));
        }
    }

    /** Takes an entry at its word, where the rules cannot be applied: one report too many beats one too few. */
    void assume(KeyEntry entry) {
        Optional<Statement> statement =
                entry instanceof SignedStatement signed ? Optional.of(signed.statement()) : Optional.empty();
        if (statement.filter(this::takesWatchedIdentity).isPresent()
                || entry.namedKey().filter(fingerprints::contains).isPresent()) {
            changing.add(entry.author());
        }
        if (ids.contains(entry.author())) {
            entry.namedKey().ifPresent(signing::add);
        }
    }

    private boolean takesWatchedIdentity(Statement statement) {
        if (statement instanceof Statement.Pin pin) {
            return isWhole(
                    pin.author(),
                    pin.name(),
                    fingerprints.contains(pin.masterKey().fingerprint()));
        }
        return statement instanceof Statement.Succession succession
                && isWhole(
                        succession.author(),
                        Optional.empty(),
                        fingerprints.contains(succession.masterKey().fingerprint()));
    }

    private boolean isWhole(AuthorId id, Optional<String> name, boolean underWatchedKey) {
        if (name.filter(names::contains).isPresent() || underWatchedKey) {
            ids.add(id);
        }
        return ids.contains(id);
    }

    boolean covers(Entry entry) {
        if (entry instanceof Anchor anchor) {
            return signing.contains(anchor.signerKey())
                    || anchor.author().filter(ids::contains).isPresent();
        }
        return changing.contains(((KeyEntry) entry).author());
    }
}
