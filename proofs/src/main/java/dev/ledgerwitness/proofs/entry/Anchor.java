package dev.ledgerwitness.proofs.entry;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Names;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * What the log records of a pack: digests, two labels and a verdict, but no file name or content.
 *
 * @param manifest the anchor's identity: the digest of the manifest's signed bytes followed by its signature
 * @param packRoot for look-up only, since it covers neither the signer nor every file
 * @param signerKey the fingerprint of the key that signed
 */
public record Anchor(
        Hash manifest,
        Hash packRoot,
        String packId,
        String signerId,
        Hash signerKey,
        Optional<AuthorId> author,
        Optional<Version> version,
        Optional<String> receiptIntegrity,
        Optional<String> claimCheck,
        Optional<Long> receiptCount)
        implements Entry {
    static final String TYPE = "anchor";

    private static final Set<String> VERDICTS = Set.of("PASS", "FAIL", "N/A");

    /** The largest integer that RFC 8785 writes exactly. */
    private static final long MAX_COUNT = (1L << 53) - 1;

    public Anchor {
        requireLabel("pack_id", packId);
        requireLabel("signer_id", signerId);
        requireVerdict("receipt_integrity", receiptIntegrity);
        requireVerdict("claim_check", claimCheck);
        if (version.isPresent() && author.isEmpty()) {
            throw new FormatException("a version needs an author");
        }
        if (receiptCount.filter(count -> count < 0 || count > MAX_COUNT).isPresent()) {
            throw new FormatException("n_receipts must be from 0 to " + MAX_COUNT);
        }
    }

    private static void requireLabel(String member, String label) {
        try {
            Names.label(label);
        } catch (FormatException e) {
            throw e.at(member);
        }
    }

    private static void requireVerdict(String member, Optional<String> verdict) {
        if (verdict.isPresent() && !VERDICTS.contains(verdict.get())) {
            throw new FormatException(member + ": expected PASS, FAIL or N/A, found " + Text.quote(verdict.get()));
        }
    }

    static Anchor read(JsonObject json) {
        json.only(
                "author",
                "claim_check",
                "manifest_sha256",
                "n_receipts",
                "pack_id",
                "pack_root_sha256",
                "receipt_integrity",
                "signer_id",
                "signer_pubkey_sha256",
                "version");
        return new Anchor(
                json.string("manifest_sha256", Hash::fromHex),
                json.string("pack_root_sha256", Hash::fromHex),
                json.string("pack_id"),
                json.string("signer_id"),
                json.string("signer_pubkey_sha256", Hash::fromHex),
                json.findString("author", AuthorId::parse),
                json.findString("version", Version::parse),
                json.findString("receipt_integrity"),
                json.findString("claim_check"),
                json.find("n_receipts", Json::asNatural));
    }

    JsonObject toJson() {
        return new JsonObject()
                .putText("author", author, AuthorId::toString)
                .putText("claim_check", claimCheck, Function.identity())
                .put("manifest_sha256", manifest.hex())
                .putJson("n_receipts", receiptCount, Json::of)
                .put("pack_id", packId)
                .put("pack_root_sha256", packRoot.hex())
                .putText("receipt_integrity", receiptIntegrity, Function.identity())
                .put("signer_id", signerId)
                .put("signer_pubkey_sha256", signerKey.hex())
                .putText("version", version, Version::toString);
    }

    @Override
    public String type() {
        return TYPE;
    }
}
