package dev.ledgerwitness.client.internal.base.sigstore;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.sigstore.KeylessVerificationException;
import dev.sigstore.encryption.certificates.Certificates;
import dev.sigstore.json.JsonParseException;
import dev.sigstore.rekor.client.RekorEntry;
import dev.sigstore.rekor.client.RekorEntryBody;
import dev.sigstore.rekor.client.RekorParseException;
import dev.sigstore.rekor.client.RekorTypeException;
import dev.sigstore.rekor.client.RekorTypes;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.Objects;

/** What sigstore-java 2.0.0 leaves unchecked in a Rekor entry that it has accepted. */
final class RekorEntries {
    private static final String NOT_ITS_CERTIFICATE = "its Rekor entry is not for its certificate";

    private RekorEntries() {}

    /**
     * The library compares the certificate for every kind of entry but Rekor v1's {@code dsse}. An entry under the bare
     * key would be hidden from whoever watches the log for the identity.
     */
    static void requireNames(RekorEntry entry, X509Certificate leaf)
            throws KeylessVerificationException, JsonParseException {
        RekorEntryBody body = entry.getBodyDecoded();
        if (!body.getKind().equals("dsse") || !body.getApiVersion().equals("0.0.1")) {
            return;
        }
        try {
            String pem = RekorTypes.getDsseV001(entry).getSignatures().get(0).getVerifier();
            if (!Certificates.fromPem(Base64.getDecoder().decode(pem)).equals(leaf)) {
                throw new KeylessVerificationException(NOT_ITS_CERTIFICATE);
            }
        } catch (RekorTypeException | CertificateException e) {
            throw new KeylessVerificationException(NOT_ITS_CERTIFICATE, e);
        }
    }

    /** The library takes the tree's size from the bundle, not from the signed checkpoint, so other indexes would pass. */
    static void requireAtItsIndex(RekorEntry entry) throws KeylessVerificationException {
        RekorEntry.InclusionProof proof = proofOf(entry);
        TreeHead signed;
        try {
            RekorEntry.Checkpoint checkpoint = proof.parsedCheckpoint();
            signed = new TreeHead(checkpoint.getSize(), Hash.fromBase64(checkpoint.getBase64Hash()));
        } catch (RekorParseException e) {
            throw new KeylessVerificationException("its checkpoint is malformed", e);
        }
        InclusionProof path =
                new InclusionProof(proof.getHashes().stream().map(Hash::fromHex).toList());
        if (!path.proves(proof.getLogIndex(), TreeHash.leaf(Base64.getDecoder().decode(entry.getBody())), signed)) {
            throw new KeylessVerificationException("its inclusion proof is not for the index that it states");
        }
    }

    /** Only the log's promise covers an entry's own time and index. Rekor v2 makes none. */
    static boolean isPromised(RekorEntry entry) {
        return entry.getVerification().getSignedEntryTimestamp() != null;
    }

    static long index(RekorEntry entry) {
        return isPromised(entry) ? entry.getLogIndex() : proofOf(entry).getLogIndex();
    }

    private static RekorEntry.InclusionProof proofOf(RekorEntry entry) {
        return Objects.requireNonNull(entry.getVerification().getInclusionProof());
    }
}
