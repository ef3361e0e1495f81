package dev.ledgerwitness.server.internal.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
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
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** Speaks {@code tlog-witness} to one witness. Its calls block, and are made one at a time. */
public final class WitnessClient {
    /** How long a request outlasts the quorum's timeout. A late cosignature still publishes what was kept. */
    private static final Duration GRACE = Duration.ofSeconds(5);

    /** A start waits for each answer as long as a write would, within these bounds. */
    private static final Duration SHORTEST_START_WAIT = Duration.ofSeconds(5);

    private static final Duration LONGEST_START_WAIT = Duration.ofSeconds(30);

    private static final int MAX_REPLY = 64 * 1024;
    private static final int CONFLICT = 409;
    private static final int INCONSISTENT = 422;
    private static final int TOO_MANY = 429;

    private final List<NoteKey> keys;
    private final URI prefix;
    private final Policy log;
    private final Http running;
    private final Http starting;
    private final Pace pace;
    private volatile long knownSize;
    private volatile long provenSize;

    /**
     * Makes no request yet.
     *
     * @param log tells this log's signatures from others
     * @param interval the time that each request to cosign uses up
     */
    public WitnessClient(List<NoteKey> keys, URI url, Policy log, Duration interval, Duration quorumTimeout) {
        this.keys = List.copyOf(keys);
        this.prefix = Urls.prefix(url.toString());
        this.log = log;
        // Each attempt counts against the witness's allowance, so the pace decides when the next is made.
        this.running = Http.DEFAULT
                .within(quorumTimeout.plus(GRACE), quorumTimeout.plus(GRACE))
                .withoutRetries();
        Duration startWait = Collections.min(
                List.of(LONGEST_START_WAIT, Collections.max(List.of(SHORTEST_START_WAIT, quorumTimeout))));
        this.starting = Http.DEFAULT.within(startWait, startWait);
        this.pace = new Pace(interval, System::nanoTime);
    }

    /** Says when {@link #cosign} may next be called. */
    Pace pace() {
        return pace;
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
     * Gets checked cosignatures by one or more of its keys. It fails with {@code store_damaged} only on signed proof
     * that this log has been rolled back, so that no witness can stop the log by its word alone.
     */
    List<NoteSignature> cosign(SignedCheckpoint note, Store store) {
        HashSource tree = store.tree();
        long size = note.checkpoint().head().size();
        Http.Reply reply = extendTo(note, tree);
        OptionalLong claimed = sizeIn(reply);
        if (claimed.isPresent() && claimed.getAsLong() <= size && claimed.getAsLong() != knownSize) {
            knownSize = claimed.getAsLong();
            reply = extendTo(note, tree);
        }
        if (reply.status() == CONFLICT || reply.status() == INCONSISTENT) {
            // Anyone may have shown it a checkpoint newer than this one, so compare with all that is committed by now.
            signedSighting(running).ifPresent(seen -> {
                seen.requireWithin(tree, store.committed().orElseThrow().size());
                provenSize = seen.size();
            });
        }
        if (!reply.isSuccess()) {
            throw refusal(reply, size, store.committed().orElseThrow().size());
        }
        knownSize = size;
        return verified(note.checkpoint(), signaturesIn(reply));
    }

    /** Every request counts towards the pace, unless it cannot have reached the witness. */
    private Http.Reply extendTo(SignedCheckpoint note, HashSource tree) {
        ConsistencyProof proof =
                ConsistencyProof.prove(tree, knownSize, note.checkpoint().head().size());
        long sentAt = System.nanoTime();
        try {
            Http.Reply reply = add(running, note, knownSize, proof);
            pace.count(sentAt);
            return reply;
        } catch (LedgerException e) {
            Throwable cause = e.getCause();
            if (!(cause instanceof ConnectException
                    || cause instanceof NoRouteToHostException
                    || cause instanceof UnknownHostException)) {
                pace.count(sentAt);
            }
            throw e;
        }
    }

    private List<NoteSignature> signaturesIn(Http.Reply reply) {
        try {
            return Text.utf8(reply.body()).lines().map(NoteSignature::parse).toList();
        } catch (FormatException e) {
            throw failure("answered HTTP " + reply.status() + " with something other than cosignatures; check that "
                    + Urls.show(prefix) + " is its URL");
        }
    }

    private List<NoteSignature> verified(Checkpoint checkpoint, List<NoteSignature> answer) {
        List<NoteSignature> lines = new ArrayList<>();
        for (NoteKey key : keys) {
            answer.stream().filter(line -> line.names(key)).findFirst().ifPresent(line -> {
                if (timeOf(line, key, checkpoint).getEpochSecond() == 0) {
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

    private Instant timeOf(NoteSignature line, NoteKey key, Checkpoint checkpoint) {
        try {
            return key.verify(checkpoint, line).orElseThrow();
        } catch (VerificationException | FormatException e) {
            throw failure("gave a cosignature that is not valid for the checkpoint that it was sent");
        }
    }

    /**
     * What the witness has seen. {@code probe} is any checkpoint that has passed the guard; it draws out a size, which
     * spares the first {@link #cosign} a conflict. The probe is outside the pace, so that a start need not wait a turn.
     */
    List<PeerTree> sightings(SignedCheckpoint probe) {
        long size = probe.checkpoint().head().size();
        List<PeerTree> seen = new ArrayList<>(signedSighting(starting).stream().toList());
        if (seen.stream().anyMatch(sighting -> sighting.size() > size)) {
            return seen;
        }
        try {
            Http.Reply reply = add(starting, probe, 0, ConsistencyProof.EMPTY);
            if (reply.isSuccess()) {
                knownSize = size;
            } else {
                long claimed = sizeIn(reply).orElseThrow(() -> refusal(reply, size, size));
                knownSize = Math.min(claimed, size);
                seen.add(new PeerTree(label(), claimed, Optional.empty()));
            }
        } catch (LedgerException e) {
            if (seen.isEmpty()) {
                throw e;
            }
        }
        return seen;
    }

    /** The route is optional, and what it serves counts only if this log signed it. */
    private Optional<PeerTree> signedSighting(Http http) {
        String path = Hash.sha256(log.origin().getBytes(UTF_8)).hex() + "/checkpoint";
        try {
            Http.Reply reply = heed(http.get(Urls.below(prefix, path), SignedCheckpoint.MAX_BYTES));
            return Optional.of(PeerTree.of(
                    label(),
                    log.verifyWithoutQuorum(SignedCheckpoint.parse(reply.body()))
                            .head()));
        } catch (LedgerException e) {
            return Optional.empty();
        }
    }

    private Http.Reply add(Http http, SignedCheckpoint note, long oldSize, ConsistencyProof proof) {
        StringBuilder body = new StringBuilder("old ").append(oldSize).append('\n');
        proof.hashes().forEach(hash -> body.append(hash.base64()).append('\n'));
        // Only the log's own lines: some witnesses cap a request below the size of an ML-DSA-44 signature.
        List<NoteSignature> lines = note.signatures().stream()
                .filter(line -> line.name().equals(log.origin()))
                .toList();
        body.append('\n').append(new SignedCheckpoint(note.checkpoint(), lines).text());
        return heed(http.post(
                Urls.below(prefix, "add-checkpoint"),
                Map.of("Content-Type", "text/plain; charset=utf-8"),
                body.toString().getBytes(UTF_8),
                MAX_REPLY));
    }

    private Http.Reply heed(Http.Reply reply) {
        reply.retryAfter().ifPresent(pace::hold);
        return reply;
    }

    /** The size that a conflict names, if the reply is one and does. */
    private static OptionalLong sizeIn(Http.Reply reply) {
        try {
            return reply.status() == CONFLICT
                    ? OptionalLong.of(Encodings.natural(new String(reply.body(), UTF_8).strip()))
                    : OptionalLong.empty();
        } catch (FormatException e) {
            return OptionalLong.empty();
        }
    }

    /**
     * For another root at the same size, {@code tlog-witness} prescribes 422. Omniwitness sends an empty 409, and its own
     * client takes any 409 that is not typed as a size to mean that.
     */
    private static boolean reportsFork(Http.Reply reply) {
        boolean typedAsSize = reply.header("Content-Type")
                .filter(type -> type.startsWith("text/x.tlog.size"))
                .isPresent();
        return reply.status() == INCONSISTENT
                || (reply.status() == CONFLICT && !typedAsSize && sizeIn(reply).isEmpty());
    }

    private WitnessRefusal refusal(Http.Reply reply, long offered, long committed) {
        String answered = label() + " " + reply.inWords();
        if (reportsFork(reply)) {
            return new WitnessRefusal(
                    WitnessRefusal.Kind.FORK,
                    answered + ": it claims to have seen another tree, which this log's tree of size " + offered
                            + " does not extend");
        }
        OptionalLong seen = sizeIn(reply);
        if (seen.isPresent()) {
            String claim = answered + ": it claims to have seen a tree of size " + seen.getAsLong();
            return seen.getAsLong() > committed
                    ? new WitnessRefusal(WitnessRefusal.Kind.FORK, claim + ", but this log's has size " + committed)
                    : new WitnessRefusal(
                            seen.getAsLong() > offered ? WitnessRefusal.Kind.AHEAD : WitnessRefusal.Kind.OTHER, claim);
        }
        return new WitnessRefusal(
                reply.status() == TOO_MANY ? WitnessRefusal.Kind.RATE_LIMITED : WitnessRefusal.Kind.OTHER,
                answered
                        + meaningOf(reply.status())
                        + reply.retryAfter()
                                .map(wait ->
                                        ". As it asked for a pause, it is left alone for " + Durations.format(wait))
                                .orElse(""));
    }

    private String meaningOf(int status) {
        return switch (status) {
            case 301, 302, 303, 307, 308 -> ": a redirect, which is not followed; put its final URL in the settings";
            case 403 ->
                ": it does not know this log, or does not trust its key; give its operator the key from"
                        + " `ledger-server keys show`";
            case 404 -> ": it does not know this log, or " + Urls.show(prefix) + " is not its URL";
            case 413 -> ": it, or a gateway before it, refuses a request of this size";
            case CONFLICT -> " with a size that is not a number";
            case TOO_MANY -> ": it is asked too often; raise witness_interval, or its own interval in witnesses";
            default -> "";
        };
    }

    private WitnessRefusal failure(String what) {
        return new WitnessRefusal(WitnessRefusal.Kind.OTHER, label() + " " + what);
    }
}
