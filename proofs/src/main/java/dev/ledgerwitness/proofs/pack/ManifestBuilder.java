package dev.ledgerwitness.proofs.pack;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Identity;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Makes a files manifest, or signs a manifest of either kind again. */
public final class ManifestBuilder {
    static final String SCOPE = "JCS(pack_manifest_excluding_signature_and_pack_root_sha256)";

    private final JsonObject manifest;
    private final JsonObject attestation;
    private Optional<Function<Hash, String>> attester = Optional.empty();

    private ManifestBuilder(JsonObject manifest, JsonObject attestation) {
        this.manifest = manifest.put("attestation", attestation);
        this.attestation = attestation;
    }

    /** A new files pack. {@code packId} becomes public when the pack is anchored; the file names do not. */
    public static ManifestBuilder forFiles(String packId, Instant createdAt, List<PackFile> files) {
        return forFiles(packId, createdAt, files, Map.of(), List.of());
    }

    /**
     * The same, with symbolic links and exclusions.
     *
     * @param links each link's target, by its path
     * @param exclusions patterns for what the pack may hold unsigned
     */
    public static ManifestBuilder forFiles(
            String packId,
            Instant createdAt,
            List<PackFile> files,
            Map<String, String> links,
            List<String> exclusions) {
        List<Json> entries = new ArrayList<>(Json.array(files, PackFile::toJson).asArray());
        new TreeMap<>(links).forEach((path, target) -> entries.add(FilesTerms.linkToJson(path, target)));
        Json listed = new Json.Array(entries);
        JsonObject attestation = new JsonObject()
                .put("format", VerifiedManifest.FILES_FORMAT)
                .put("pack_id", packId)
                .put("created_at", Timestamps.format(createdAt))
                .put("files_sha256", Hash.sha256(listed.canonicalForPacks()).hex());
        if (!exclusions.isEmpty()) {
            attestation.put(FilesTerms.EXCLUDED, Json.array(exclusions, Json::of));
        }
        // The first two members only take their places here.
        JsonObject manifest = new JsonObject().put("attestation", attestation).put("attestation_sha256", "");
        return new ManifestBuilder(manifest.put("files", listed), attestation);
    }

    /** The same pack for a new signer. A files pack loses the old signer's {@code signer_identity} and {@code hardware}. */
    public static ManifestBuilder resigning(VerifiedManifest old) {
        JsonObject manifest = old.copyOfJson();
        return new ManifestBuilder(
                manifest.without("signer_identity", VerifiedManifest.HARDWARE),
                manifest.object("attestation").without());
    }

    public ManifestBuilder author(AuthorId author) {
        requireFilesPack("an author");
        attestation.put("author", author.toString());
        return this;
    }

    /** Needs an author too. */
    public ManifestBuilder version(Version version) {
        requireFilesPack("a version");
        attestation.put("version", version.toString());
        return this;
    }

    /** Sets {@code signer_identity}, unless there are no claims. */
    public ManifestBuilder identity(Map<String, String> claims) {
        if (!claims.isEmpty()) {
            requireFilesPack("a signer_identity");
            JsonObject identity = new JsonObject();
            claims.forEach(identity::put);
            manifest.put("signer_identity", identity);
        }
        return this;
    }

    private void requireFilesPack(String member) {
        if (!attestation.has("format")) {
            throw new LedgerException(
                    Code.BAD_USAGE, "an Assay pack cannot be given " + member + ": its schema allows no new member");
        }
    }

    /** Has signing embed hardware evidence. {@code attester} is given the challenge, and returns a JSON object. */
    public ManifestBuilder hardware(Function<Hash, String> attester) {
        requireFilesPack("hardware evidence");
        this.attester = Optional.of(attester);
        return this;
    }

    /** Signs, and checks the result as any verifier would. */
    public VerifiedManifest sign(String signerId, SigningKey key) {
        PublicKey signer = key.publicKey();
        byte[] signed = complete(signerId, ManifestSignature.ED25519, signer.base64(), signer.fingerprint());
        return VerifiedManifest.verify(withSignature(key.sign(signed).base64()));
    }

    /**
     * Signs as a delegated identity, and states its author.
     *
     * @param sigstore makes a Sigstore bundle with a message signature over the bytes that it is given
     * @param verifier checks the result
     */
    public VerifiedManifest signKeyless(
            String signerId, Identity identity, UnaryOperator<byte[]> sigstore, BundleVerifier verifier) {
        author(identity.author());
        byte[] signed = complete(signerId, ManifestSignature.SIGSTORE, identity.base64(), identity.fingerprint());
        return VerifiedManifest.verifyAnyKind(withSignature(Encodings.base64(sigstore.apply(signed))), verifier);
    }

    /** Returns the bytes to sign. */
    private byte[] complete(String signerId, String algorithm, String signer, Hash fingerprint) {
        Hash digest = Hash.sha256(attestation.canonicalForPacks());
        manifest.put("attestation_sha256", digest.hex())
                .put("signer_id", signerId)
                .put("signer_pubkey", signer)
                .put("signer_pubkey_sha256", fingerprint.hex())
                .put("signature_alg", algorithm);
        if (attestation.has("format") || manifest.has("signature_scope")) {
            manifest.put("signature_scope", SCOPE);
        }
        manifest.putJson(
                VerifiedManifest.HARDWARE,
                attester,
                machine -> Json.parse(machine.apply(VerifiedManifest.challengeOf(digest, fingerprint)))
                        .asObject());
        return VerifiedManifest.signedBytes(manifest);
    }

    private byte[] withSignature(String signature) {
        manifest.put("signature", signature).put("pack_root_sha256", manifest.string("attestation_sha256"));
        return manifest.pretty().getBytes(UTF_8);
    }
}
