package dev.ledgerwitness.server.internal.journal;

import dev.ledgerwitness.fuzz.Checks;
import dev.ledgerwitness.fuzz.Fixtures;
import dev.ledgerwitness.fuzz.Target;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.NoteSigner;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** The body of a journal's record. A genesis is parsed before its HMAC is checked. */
public final class RecordTarget implements Target {
    private final Roster keys = new Roster(
            List.of(
                    NoteSigner.log(Fixtures.ORIGIN, Fixtures.key("log")).key(),
                    NoteSigner.witness("w.example", Fixtures.key("witness")).key()),
            List.of());
    private final JournalRecord genesis =
            JournalRecord.genesis(new Event.Genesis(Fixtures.ORIGIN, "id", keys), TreeHead.EMPTY, Instant.EPOCH);

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        List<byte[]> leaves = fixtures.lines("leaves.jsonl").subList(0, 2);
        Instant time = Instant.parse("2026-01-01T00:00:00Z");
        return Stream.of(
                        genesis,
                        genesis.next(
                                new Event.Claim(URI.create("https://node.example:8080"), "value", keys),
                                TreeHead.EMPTY,
                                time,
                                1),
                        genesis.next(new Event.Round(List.of()), TreeHead.EMPTY, time),
                        genesis.next(new Event.Round(leaves), new TreeHead(2, Hash.sha256(leaves.get(0))), time, 2),
                        genesis.next(new Event.Seal("value"), TreeHead.EMPTY, time))
                .map(JournalRecord::body)
                .toList();
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> JournalRecord.parse(input)).ifPresent(record -> {
            Checks.require(!record.follows(record), "a record follows itself");
            if (record.follows(genesis)) {
                JournalRecord again =
                        JournalRecord.parse(genesis.next(record.event(), record.tree(), record.time(), record.tokens())
                                .body());
                Checks.requireEqual(contents(record), contents(again), "the record written out");
            }
        });
    }

    private static Object[] contents(JournalRecord record) {
        Object event = record.event() instanceof Event.Round ? record.leaves().toArray() : record.event();
        return new Object[] {record.number(), record.term(), record.tree(), record.time(), record.tokens(), event};
    }
}
