package dev.ledgerwitness.proofs.internal.registry;

import static dev.ledgerwitness.proofs.Fixtures.ORIGIN;
import static dev.ledgerwitness.proofs.Fixtures.key;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.RecoverySignature;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A log of key entries, one a second, in which author 1 starts out pinned with the key "k0". */
final class History {
    static final AuthorId AUTHOR = new AuthorId(1);
    static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    final MemoryRegistry registry = new MemoryRegistry();
    private long size;

    History() {
        append(pin(AUTHOR, claim(AUTHOR, "k0", "k0")));
    }

    static Moment moment(long index) {
        return new Moment(index, START.plusSeconds(index));
    }

    static Hash fingerprint(String key) {
        return key(key).publicKey().fingerprint();
    }

    static KeyClaim claim(AuthorId author, String key, String kid) {
        return KeyClaim.sign(
                key(key), kid, Optional.empty(), author, key("master").publicKey());
    }

    static Statement pin(AuthorId author, KeyClaim claim) {
        return new Statement.Pin(ORIGIN, author, Optional.empty(), key("master").publicKey(), claim, Version.ZERO);
    }

    static Statement revocation(int epoch, String key, Reason reason, Optional<Instant> after) {
        return new Statement.Revocation(ORIGIN, AUTHOR, epoch, fingerprint(key), reason, Optional.empty(), after);
    }

    Statement rotation(KeyClaim claim) {
        int epochs = author().epochs().size();
        return new Statement.Rotation(
                ORIGIN, AUTHOR, nextSequence(), epochs - 1, epochs, claim, Optional.empty(), Optional.empty());
    }

    static RecoveryKeys recoveryKeys(int threshold, String... keys) {
        return RecoveryKeys.of(Stream.of(keys).map(History::fingerprint).collect(Collectors.toSet()), threshold);
    }

    static SignedStatement approved(Statement.Succession succession, String master, String... custodians) {
        SignedStatement signed = SignedStatement.sign(succession, key(master));
        for (String custodian : custodians) {
            signed = signed.with(RecoverySignature.sign(succession, key(custodian)));
        }
        return signed;
    }

    /** The author's next succession, for a stolen master key. */
    SignedStatement succession(String master, Optional<Instant> after, String... custodians) {
        return approved(
                new Statement.Succession(
                        ORIGIN,
                        AUTHOR,
                        author().generation() + 1,
                        key(master).publicKey(),
                        Reason.COMPROMISED,
                        after,
                        Optional.empty()),
                master,
                custodians);
    }

    Author author() {
        return registry.author(AUTHOR).orElseThrow();
    }

    int nextSequence() {
        return author().sequence() + 1;
    }

    Moment next() {
        return moment(size);
    }

    void append(Statement statement) {
        append(SignedStatement.sign(statement, key("master")));
    }

    void append(KeyEntry entry) {
        save(KeyRules.apply(registry, ORIGIN, entry, next()));
    }

    void save(Author author) {
        registry.put(author);
        size++;
    }

    Standing judge(String key, Moment at) {
        return KeyJudge.judge(registry, fingerprint(key), at, Optional.empty(), Optional.empty(), Optional.empty());
    }
}
