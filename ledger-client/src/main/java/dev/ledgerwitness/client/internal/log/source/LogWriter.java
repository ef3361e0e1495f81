package dev.ledgerwitness.client.internal.log.source;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Replies;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.net.URI;
import java.util.Map;
import java.util.function.Predicate;

/** Submits entries, and believes only receipts that meet the policy.  */
public final class LogWriter {

    /** An entry that is proven to be in the log. {@code isNew} is false if it was there already. */
    public record Logged(Leaf leaf, ProofFile proof, WitnessedCheckpoint checkpoint, boolean isNew) {}

    private final Policy policy;
    private final URI prefix;
    private final Http http;

    /** {@code http} carries the token, if there is one. */
    public LogWriter(Policy policy, URI prefix, Http http) {
        this.policy = policy;
        this.prefix = prefix;
        this.http = http;
    }

    /** {@code file} is the manifest as it is on disk. */
    public Logged anchor(VerifiedManifest manifest, byte[] file) {
        return write("v1/anchors", file, manifest.anchor()::equals);
    }

    public Logged submit(SignedStatement signed) {
        return write(
                "v1/statements",
                signed.bytes(),
                entry -> entry instanceof SignedStatement logged
                        && logged.statement().equals(signed.statement()));
    }

    private Logged write(String path, byte[] body, Predicate<Entry> isOurs) {
        Http.Reply reply = post(Urls.below(prefix, path), body);
        ProofFile proof = Replies.parse("the receipt from " + Urls.show(prefix), () -> ProofFile.parse(reply.body()));
        WitnessedCheckpoint checkpoint = policy.verify(proof.checkpoint());
        checkpoint.checkIncludes(proof.index(), TreeHash.leaf(proof.leaf()), proof.proof());
        Leaf leaf = Replies.parse("the receipt's leaf", () -> Leaf.parse(proof.leaf()));
        if (leaf.index() != proof.index() || !isOurs.test(leaf.entry())) {
            throw new VerificationException(
                    Code.BAD_PROOF, "the log answered with the receipt of another entry, at index " + proof.index());
        }
        return new Logged(leaf, proof, checkpoint, reply.status() == 201);
    }

    private Http.Reply post(URI url, byte[] body) {
        Map<String, String> headers = Map.of("Content-Type", "application/json", "Accept", "text/plain");
        Http.Reply reply = http.post(url, headers, body, ProofFile.MAX_BYTES);
        if (!reply.isSuccess()) {
            throw withAdvice(Replies.refusalOfWrite(url, reply, body.length), reply);
        }
        return reply;
    }

    private static LedgerException withAdvice(LedgerException refusal, Http.Reply reply) {
        boolean needsToken = refusal.code() == Code.UNAUTHORIZED || refusal.code() == Code.UNREGISTERED_KEY;
        return needsToken ? new LedgerException(refusal.code(), reply.withTokenAdvice(refusal.getMessage())) : refusal;
    }
}
