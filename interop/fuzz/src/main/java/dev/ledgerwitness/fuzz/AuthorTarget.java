package dev.ledgerwitness.fuzz;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.registry.AuthorCodec;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.MemoryRegistry;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** An author as stored, which a damaged disk can turn into anything. */
final class AuthorTarget implements Target {
    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        List<byte[]> authors = Stream.of(
                        fixtures.registry(),
                        fixtures.recovery().registryAsOf(23),
                        fixtures.recovery().registry())
                .flatMap(registry -> registry.authors().stream())
                .map(AuthorCodec::encode)
                .toList();
        Json unread = Json.parse("{\"index\":9,\"type\":\"handover\",\"keys\":[\"" + Hash.sha256() + "\"]}");
        return Fixtures.both(
                authors,
                List.of(Json.parse(authors.get(0))
                        .asObject()
                        .put("unread", unread)
                        .canonical()));
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> AuthorCodec.decode(input)).ifPresent(author -> {
            Checks.requireEqual(author, AuthorCodec.decode(AuthorCodec.encode(author)), "the author stored again");
            Checks.requireEqual(
                    author.newestEpoch(), author.epoch(author.newestEpoch().number()), "the newest epoch");
            MemoryRegistry registry = new MemoryRegistry();
            registry.put(author);
            Moment now = Moment.present(Instant.parse("2027-01-01T00:00:00Z"));
            for (Hash key : author.fingerprints()) {
                Checks.accepted(() -> KeyJudge.judge(
                        registry, key, now, Optional.empty(), Optional.of(Version.ZERO), Optional.of(key)));
            }
        });
    }
}
