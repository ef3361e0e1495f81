package dev.ledgerwitness.server.internal.access;

import dev.ledgerwitness.fuzz.Checks;
import dev.ledgerwitness.fuzz.Fixtures;
import dev.ledgerwitness.fuzz.Target;
import dev.ledgerwitness.proofs.entry.AuthorId;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The body of a cluster's {@code tokens} object. */
public final class AccessObjectTarget implements Target {
    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        Instant time = Instant.parse("2026-01-01T00:00:00Z");
        TokenStore.Token plain =
                new TokenStore.Token("ci", TokenStore.digest("ci"), time, Scope.DEFAULT, Optional.empty());
        TokenStore.Token scoped = new TokenStore.Token(
                "admin", TokenStore.digest("admin"), time, Set.of(Scope.values()), Optional.of(time.plusSeconds(60)));
        Block block = new Block(AuthorId.parse("7"), Optional.of("acme"), time, Optional.of("spam"));
        return Stream.of(
                        new AccessObject.Contents(1, AccessState.EMPTY),
                        new AccessObject.Contents(2, new AccessState(List.of(plain), List.of())),
                        new AccessObject.Contents(30, new AccessState(List.of(plain, scoped), List.of(block))))
                .map(AccessObject.Contents::bytes)
                .toList();
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> AccessObject.Contents.parse(input)).ifPresent(contents -> {
            Checks.require(contents.serial() >= 0, "a negative serial");
            contents.state().tokens().forEach(token -> Checks.requirePrintable(token.name()));
            Checks.requireEqual(contents, AccessObject.Contents.parse(contents.bytes()), "the tokens written out");
        });
    }
}
