package dev.ledgerwitness.fuzz;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.registry.AuthorCodec;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Statements, and the rules that take them. */
final class StatementTarget implements Target {
    private static final Moment NEXT = new Moment(1000, Instant.parse("2027-01-01T00:00:00Z"));

    /** After ten entries the log of recoveries has an author with recovery keys and a thief's epoch. */
    private final List<Registry> registries = List.of(
            Fixtures.load().registry(),
            Fixtures.load().recovery().registryAsOf(10),
            Fixtures.load().recovery().registry(),
            Fixtures.load().delegation().registry());

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        return Fixtures.both(
                fixtures.bodies("/v1/statements"),
                Fixtures.both(
                        fixtures.recovery().bodies("/v1/statements"),
                        fixtures.delegation().bodies("/v1/statements")));
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> SignedStatement.parse(input)).ifPresent(signed -> {
            Checks.requireEqual(
                    Hash.sha256(Json.parse(input).asObject().object("statement").canonical()),
                    signed.statement().id(),
                    "the identity of what was sent");
            Checks.requireEqual(signed, SignedStatement.parse(signed.bytes()), "the statement written out");
            Leaf leaf = Leaf.of(NEXT.index(), NEXT.time(), Optional.empty(), signed);
            Checks.requireEqual(signed, Leaf.parse(leaf.bytes()).entry(), "the statement in a leaf");
            for (Registry registry : registries) {
                Checks.accepted(() -> KeyRules.applyWithoutSignatures(registry, signed.statement(), NEXT))
                        .ifPresent(author -> Checks.requireEqual(
                                author, AuthorCodec.decode(AuthorCodec.encode(author)), "the author"));
            }
        });
    }
}
