package dev.ledgerwitness.client.internal.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.http.BearerToken;
import dev.ledgerwitness.client.internal.base.http.Credentials;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Replies;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.log.source.HttpLog;
import dev.ledgerwitness.client.internal.log.source.LogWriter;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;

/** A log that may be filled with rubbish. It says so in its origin, which no log can change later. */
public final class ScratchLog {
    private static final Pattern SCRATCH = Pattern.compile(".+/scratch(-[^/]+)?");
    private static final int SAMPLE = 100;
    private static final Map<String, String> HEADERS =
            Map.of("Content-Type", "application/json", "Accept", "text/plain");

    private final URI url;
    private final Policy policy;
    private final LogWriter writer;
    private final Http http;

    /** Reads the log's policy, and refuses any log that is not named as a scratch log. */
    public ScratchLog(URI url, Optional<BearerToken> token, Http network) {
        this.url = url;
        if (token.isPresent() && !Urls.isPrivate(url)) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the token would travel in plain HTTP to " + Urls.show(url)
                            + "; use https, or run on the log's machine");
        }
        http = network.with(new Credentials(url.toString(), token, "give one with --token-file"));
        policy = new HttpLog(url, http).policy();
        if (!SCRATCH.matcher(policy.origin()).matches()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    Text.quote(policy.origin())
                            + " is not a scratch log, and entries can never be removed; nothing was written. Start one"
                            + " whose origin ends in /scratch: ledger-server serve --data scratch --origin localhost/scratch");
        }
        writer = new LogWriter(policy, url, http);
    }

    public String origin() {
        return policy.origin();
    }

    public void register(List<BenchAuthor> authors, int connections) {
        Workers.run(
                connections,
                authors.size(),
                () -> true,
                number -> writer.submit(authors.get(number).pin(origin())));
    }

    /**
     * Sends each manifest once, with one request in flight on each connection, until all are sent or the time is up.
     * "Retry later" is counted, and any other failure ends the run. Receipts are checked after the clock has stopped.
     */
    public Measurement anchor(Manifests manifests, int connections, Duration limit) {
        URI target = Urls.below(url, "v1/anchors");
        Http once = http.withoutRetries();
        long[] nanos = new long[manifests.count()];
        Map<Integer, Long> shed = new ConcurrentHashMap<>();
        Map<Integer, byte[]> sample = new ConcurrentHashMap<>();
        AtomicInteger receipts = new AtomicInteger();
        int stride = Math.max(1, manifests.count() / SAMPLE);
        long start = System.nanoTime();
        Workers.run(connections, manifests.count(), () -> System.nanoTime() - start < limit.toNanos(), serial -> {
            byte[] manifest = manifests.get(serial);
            long sent = System.nanoTime();
            Http.Reply reply = once.post(target, HEADERS, manifest, ProofFile.MAX_BYTES);
            if (!reply.isSuccess()) {
                shed.merge(statusToRetry(reply, manifest.length), 1L, Long::sum);
                return;
            }
            nanos[serial] = Math.max(1, System.nanoTime() - sent);
            if (receipts.getAndIncrement() % stride == 0) {
                sample.put(serial, reply.body());
            }
        });
        Duration elapsed = Duration.ofNanos(System.nanoTime() - start);
        if (sample.isEmpty()) {
            throw new LedgerException(
                    Code.OVERLOADED, "the log gave no receipt at all; see its /readyz, or use fewer --connections");
        }
        sample.forEach((serial, receipt) -> check(manifests.get(serial), receipt));
        return new Measurement(Arrays.stream(nanos).filter(time -> time > 0), elapsed, shed, sample.size());
    }

    private int statusToRetry(Http.Reply reply, int sent) {
        if (reply.status() == 413) {
            throw Replies.refusalOfWrite(url, reply, sent);
        }
        if (reply.status() != 429 && reply.status() != 503) {
            throw new LedgerException(
                    Code.LOG_UNREACHABLE,
                    Urls.show(url) + " answered a good manifest with HTTP " + reply.status() + ": "
                            + Text.quote(new String(reply.body(), UTF_8)));
        }
        return reply.status();
    }

    private void check(byte[] manifest, byte[] receipt) {
        ProofFile proof = ProofFile.parse(receipt);
        policy.verify(proof.checkpoint()).checkIncludes(proof.index(), TreeHash.leaf(proof.leaf()), proof.proof());
        Entry logged = Leaf.parse(proof.leaf()).entry();
        if (!logged.equals(VerifiedManifest.verify(manifest).anchor())) {
            throw new VerificationException(
                    Code.BAD_PROOF, "a manifest got the receipt of another entry, at index " + proof.index());
        }
    }
}
