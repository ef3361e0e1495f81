package dev.ledgerwitness.client.internal.log.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.fuzz.Checks;
import dev.ledgerwitness.fuzz.Fixtures;
import dev.ledgerwitness.fuzz.Target;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import java.util.List;

/** What a monitor is told to watch. */
public final class WatchTarget implements Target {
    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        return Fixtures.texts("7", "acme", "SHA256:" + TreeHash.EMPTY.hex());
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> new Watchlist(List.of(new String(input, UTF_8))).terms())
                .ifPresent(terms -> {
                    terms.forEach(Checks::requirePrintable);
                    Checks.requireEqual(terms, new Watchlist(List.copyOf(terms)).terms(), "the terms written out");
                });
    }
}
