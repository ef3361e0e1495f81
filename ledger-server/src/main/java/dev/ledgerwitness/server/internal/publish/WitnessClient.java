package dev.ledgerwitness.server.internal.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.HashSource;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSignature;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.store.Store;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Speaks {@code tlog-witness} to one witness. Its calls block, and are made one at a time. */
public final class WitnessClient {
    private static final Http HTTP = new Http(Duration.ofSeconds(2), Duration.ofSeconds(5));
    private static final int MAX_REPLY = 64 * 1024;
    private static final int CONFLICT = 409;
    private static final int INCONSISTENT = 422;

    private final List<NoteKey> keys;
    private final URI prefix;
    private final Policy log;
    private long knownSize;
    private volatile long provenSize;

    /** {@code log} tells this log's signatures from others. */
    public WitnessClient(List<NoteKey> keys, URI url, Policy log) {
        this.keys = List.copyOf(keys);
        this.prefix = Urls.prefix(url.toString());
        this.log = log;
    }

    public String name() {
        return keys.get(0).name();
    }

    boolean hasLineOn(SignedCheckpoint note) {
        return note.signatures().stream().anyMatch(line -> keys.stream().anyMatch(line::names));
    }

    /** The size of the last checkpoint of this log's own with which the witness explained a refusal. */
    long provenSize() {
        return provenSize;
    }

    private String label() {
        return "the witness " + Text.quote(name());
    }

    /**
     * Gets checked cosignatures by one or more of its keys. It fails with {@code store_damaged} only on signed proof that this log has been
     * rolled back, so that no witness can stop the log by its word alone.
     */
    List<NoteSignature> cosign(SignedCheckpoint note, Store store) {
        HashSource tree = store.tree();
        long size = note.checkpoint().head().size();
        Http.Reply reply = add(note, knownSize, ConsistencyProof.prove(tree, knownSize, size));
        if (reply.status() == CONFLICT && sizeIn(reply) <= size) {
            knownSize = sizeIn(reply);
            reply = add(note, knownSize, ConsistencyProof.prove(tree, knownSize, size));
        }
        if (reply.status() == CONFLICT || reply.status() == INCONSISTENT) {
            // Anyone may have shown it a checkpoint newer than this one, so compare with all that is committed by now.
            signedSighting().ifPresent(seen -> {
                seen.requireWithin(tree, store.committed().orElseThrow().size());
                provenSize = seen.size();
            });
        }
        if (!reply.isSuccess()) {
            throw refusal(reply);
        }
        knownSize = size;
        return verified(
                note.checkpoint(),
                Text.utf8(reply.body()).lines().map(NoteSignature::parse).toList());
    }

    private List<NoteSignature> verified(Checkpoint checkpoint, List<NoteSignature> answer) {
        List<NoteSignature> lines = new ArrayList<>();
        for (NoteKey key : keys) {
            answer.stream().filter(line -> line.names(key)).findFirst().ifPresent(line -> {
                if (key.verify(checkpoint, line).orElseThrow().getEpochSecond() == 0) {
                    throw failure("gave a cosignature with no time");
                }
                lines.add(line);
            });
        }
        if (lines.isEmpty()) {
            throw failure("answered without a cosignature by its key in the settings");
        }
        return lines;
    }

    /** What the witness has seen. {@code probe} is any checkpoint that has passed the guard; it draws out a size. */
    List<PeerTree> sightings(SignedCheckpoint probe) {
        List<PeerTree> seen = new ArrayList<>(signedSighting().stream().toList());
        if (seen.stream()
                .anyMatch(
                        sighting -> sighting.size() > probe.checkpoint().head().size())) {
            return seen;
        }
        try {
            Http.Reply reply = add(probe, 0, ConsistencyProof.EMPTY);
            if (reply.status() == CONFLICT) {
                seen.add(new PeerTree(label(), sizeIn(reply), Optional.empty()));
            } else if (!reply.isSuccess()) {
                throw refusal(reply);
            }
        } catch (LedgerException e) {
            if (seen.isEmpty()) {
                throw e;
            }
        }
        return seen;
    }

    /** The route is optional, and what it serves counts only if this log signed it. */
    private Optional<PeerTree> signedSighting() {
        String path = Hash.sha256(log.origin().getBytes(UTF_8)).hex() + "/checkpoint";
        try {
            Http.Reply reply = HTTP.get(Urls.below(prefix, path), SignedCheckpoint.MAX_BYTES);
            return Optional.of(PeerTree.of(
                    label(),
                    log.verifyWithoutQuorum(SignedCheckpoint.parse(reply.body()))
                            .head()));
        } catch (LedgerException e) {
            return Optional.empty();
        }
    }

    private Http.Reply add(SignedCheckpoint note, long oldSize, ConsistencyProof proof) {
        StringBuilder body = new StringBuilder("old ").append(oldSize).append('\n');
        proof.hashes().forEach(hash -> body.append(hash.base64()).append('\n'));
        // Only the log's own lines: some witnesses cap a request below the size of an ML-DSA-44 signature.
        List<NoteSignature> lines = note.signatures().stream()
                .filter(line -> line.name().equals(log.origin()))
                .toList();
        body.append('\n').append(new SignedCheckpoint(note.checkpoint(), lines).text());
        return HTTP.post(
                Urls.below(prefix, "add-checkpoint"),
                Map.of("Content-Type", "text/plain; charset=utf-8"),
                body.toString().getBytes(UTF_8),
                MAX_REPLY);
    }

    private static long sizeIn(Http.Reply conflict) {
        return Encodings.natural(new String(conflict.body(), UTF_8).strip());
    }

    private LedgerException refusal(Http.Reply reply) {
        return failure("answered HTTP " + reply.status()
                + switch (reply.status()) {
                    case 403 ->
                        ": it does not trust this log's key; give its operator the key from `ledger-server keys show`";
                    case 404 -> ": it does not know this log, or " + Urls.show(prefix) + " is not its URL";
                    case CONFLICT -> ": it claims to have seen " + sizeIn(reply) + " entries";
                    case INCONSISTENT -> ": it claims to have seen another tree";
                    default -> "";
                });
    }

    private LedgerException failure(String what) {
        return new LedgerException(Code.QUORUM_UNAVAILABLE, label() + " " + what);
    }
}
