package dev.ledgerwitness.server.internal.publish;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/** Witnesses and mirrors, which alone can tell that this whole machine was rolled back. */
public record Peers(Policy log, List<WitnessClient> witnesses, List<String> mirrors) {
    private static final Http HTTP = Http.DEFAULT.within(Duration.ofSeconds(2), Duration.ofSeconds(5));

    /** Asks them all at once. One that gives no answer is passed over, or logs that witness each other could never start. */
    public List<PeerTree> ask(SignedCheckpoint probe) {
        ExecutorService pool = Executors.newCachedThreadPool(new DefaultThreadFactory("ledger-peers", true));
        try {
            List<CompletableFuture<List<PeerTree>>> answers = new ArrayList<>();
            witnesses.forEach(witness -> answers.add(ask(pool, witness.name(), () -> witness.sightings(probe))));
            mirrors.forEach(mirror -> answers.add(ask(
                    pool, "a mirror", () -> List.of(seenBy(TileReader.at(mirror, HTTP), probe.checkpoint())))));
            return answers.stream().flatMap(answer -> answer.join().stream()).toList();
        } finally {
            pool.shutdown();
        }
    }

    private PeerTree seenBy(TileReader mirror, Checkpoint ours) {
        String source = "the mirror " + mirror.location();
        SignedCheckpoint note = mirror.checkpoint();
        try {
            return PeerTree.of(source, log.verifyWithoutQuorum(note).head());
        } catch (VerificationException e) {
            // A machine that was rolled back to before a key's replacement does not know the key that signed since.
            Checkpoint claimed = note.checkpoint();
            if (claimed.origin().equals(ours.origin())
                    && claimed.head().size() > ours.head().size()) {
                return PeerTree.of(source + ", under a key that this server does not know,", claimed.head());
            }
            throw e;
        }
    }

    private static CompletableFuture<List<PeerTree>> ask(
            Executor pool, String name, Supplier<List<PeerTree>> question) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        return question.get();
                    } catch (LedgerException e) {
                        LoggerFactory.getLogger(Peers.class)
                                .warn(
                                        "Could not ask {} whether it has seen a newer tree: {}",
                                        Text.printable(name),
                                        e.getMessage());
                        return List.of();
                    }
                },
                pool);
    }
}
