package dev.ledgerwitness.proofs.pack;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Names;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.security.Provider;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A manifest that its embedded key signed, and whose digests agree. That proves integrity, never identity, and says
 * nothing yet of the files on disk.
 */
public final class VerifiedManifest {
    public static final int MAX_BYTES = 8 << 20;

    static final String FILES_FORMAT = "ledger-witness/files/v1";

    private final JsonObject json;
    private final PublicKey signerKey;
    private final Signature signature;
    private final List<PackFile> files;
    private final FilesTerms filesTerms;
    private final Optional<AssayTerms> assay;
    private final Anchor anchor;

    private VerifiedManifest(JsonObject json, Optional<Provider> provider) {
        this.json = json;
        String algorithm = json.string("signature_alg");
        if (!algorithm.equals("ed25519")) {
            throw new FormatException("signature_alg: only ed25519 is supported, not " + Text.quote(algorithm));
        }
        JsonObject attestation = json.object("attestation");
        boolean filesPack = isFilesPack(attestation);
        signerKey = json.string("signer_pubkey", PublicKey::fromBase64);
        signature = json.string("signature", Signature::fromBase64);
        byte[] signed = signedBytes(json);
        anchor = anchorOf(json, filesPack, Hash.sha256(signed, signature.bytes()));

        boolean accepted = provider.isPresent() && ProviderCheck.accepts(provider.get(), signerKey, signed, signature);
        if (!accepted && !signerKey.verifies(signed, signature)) {
            throw new VerificationException(
                    Code.BAD_SIGNATURE, "the manifest's signature does not verify; it was changed after it was signed");
        }
        requireDigest("signer_pubkey_sha256", anchor.signerKey(), "signer_pubkey", signerKey.fingerprint());
        Hash digest = Hash.sha256(attestation.canonicalForPacks());
        requireDigest("attestation_sha256", json.string("attestation_sha256", Hash::fromHex), "attestation", digest);
        requireDigest("pack_root_sha256", anchor.packRoot(), "attestation", digest);
        files = filesOf(json);
        if (filesPack) {
            json.object("attestation", members -> members.string("created_at", Timestamps::parse));
            Hash stated = json.object("attestation", members -> members.string("files_sha256", Hash::fromHex));
            requireDigest("files_sha256", stated, "files", Hash.sha256(json.get("files", Json::canonicalForPacks)));
        }
        filesTerms = filesPack ? FilesTerms.read(json, files) : FilesTerms.NONE;
        assay = filesPack ? Optional.empty() : Optional.of(AssayTerms.read(json));
    }

    /**
     * Reads and checks a {@code pack_manifest.json} as it is on disk.
     *
     * @throws FormatException if it is not a manifest
     * @throws VerificationException with {@code bad_signature} or {@code pack_tampered}
     */
    public static VerifiedManifest verify(byte[] manifest) {
        return new VerifiedManifest(parse(manifest), Optional.empty());
    }

    /**
     * The same, with a faster implementation of RFC 8032 to ask first. A signature that it accepts is accepted; any
     * other is decided as without it.
     */
    public static VerifiedManifest verify(byte[] manifest, Provider ed25519) {
        return new VerifiedManifest(parse(manifest), Optional.of(ed25519));
    }

    private static JsonObject parse(byte[] manifest) {
        if (manifest.length > MAX_BYTES) {
            throw FormatException.tooLarge("the manifest", MAX_BYTES);
        }
        JsonObject json = Json.parse(manifest).asObject();
        if (!json.has("signer_pubkey") && (json.has("verificationMaterial") || json.has("rekorBundle"))) {
            throw new FormatException("this is a Sigstore bundle, not an Ed25519 manifest; Sigstore identities are not"
                    + " supported, so check it with cosign");
        }
        return json;
    }

    static byte[] signedBytes(JsonObject manifest) {
        return manifest.without("signature", "pack_root_sha256").canonicalForPacks();
    }

    private static boolean isFilesPack(JsonObject attestation) {
        Optional<String> format = attestation.findString("format");
        if (format.isPresent() && !format.get().equals(FILES_FORMAT)) {
            String message = "attestation: this release reads the format " + FILES_FORMAT + " and Assay packs, not "
                    + Text.quote(format.get());
            throw format.get().startsWith("ledger-witness/")
                    ? FormatException.laterFormat(message + "; upgrade Ledger Witness")
                    : new FormatException(message);
        }
        return format.isPresent();
    }

    private static Anchor anchorOf(JsonObject json, boolean filesPack, Hash identity) {
        Hash root = json.string("pack_root_sha256", Hash::fromHex);
        String signerId = json.string("signer_id", Names::label);
        Hash signer = json.string("signer_pubkey_sha256", Hash::fromHex);
        return json.object(
                "attestation",
                attestation -> new Anchor(
                        identity,
                        root,
                        attestation.string("pack_id"),
                        signerId,
                        signer,
                        filesPack ? attestation.findString("author", AuthorId::parse) : Optional.empty(),
                        filesPack ? attestation.findString("version", Version::parse) : Optional.empty(),
                        filesPack ? Optional.empty() : attestation.findNonNull("receipt_integrity", Json::asString),
                        filesPack ? Optional.empty() : attestation.findNonNull("claim_check", Json::asString),
                        filesPack ? Optional.empty() : attestation.findNonNull("n_receipts", Json::asNatural)));
    }

    private static List<PackFile> filesOf(JsonObject json) {
        List<PackFile> files = json.list("files", PackFile::read);
        Set<String> paths = new HashSet<>();
        for (PackFile file : files) {
            if (!paths.add(file.path())) {
                throw new FormatException("files: " + Text.quote(file.path()) + " is listed twice");
            }
        }
        return files;
    }

    private static void requireDigest(String member, Hash stated, String subject, Hash actual) {
        if (!stated.equals(actual)) {
            throw new VerificationException(
                    Code.PACK_TAMPERED, "the manifest's " + member + " is not the digest of its " + subject);
        }
    }

    /** What the log records for this manifest. */
    public Anchor anchor() {
        return anchor;
    }

    public PublicKey signerKey() {
        return signerKey;
    }

    public Signature signature() {
        return signature;
    }

    /** Everything that is listed. Each of the {@link #links} is among them, with a digest that no file has. */
    public List<PackFile> files() {
        return files;
    }

    /** The target of each symbolic link that is signed as one, by its path. */
    public Map<String, String> links() {
        return filesTerms.links();
    }

    /** Patterns for what the signer left out, and the pack may therefore hold unsigned. */
    public List<String> exclusions() {
        return filesTerms.exclusions();
    }

    /** What an Assay pack must also satisfy. Empty for a files pack. */
    public Optional<AssayTerms> assay() {
        return assay;
    }

    /** The signer's own claims about itself. A value that is not a string is given as JSON. */
    public Map<String, String> signerIdentity() {
        Map<String, String> claims = new LinkedHashMap<>();
        if (json.members().get("signer_identity") instanceof JsonObject identity) {
            identity.members()
                    .forEach((name, value) ->
                            claims.put(name, value instanceof Json.Str text ? text.value() : value.compact()));
        }
        return Collections.unmodifiableMap(claims);
    }

    /** The manifest as indented UTF-8. */
    public byte[] bytes() {
        return json.pretty().getBytes(UTF_8);
    }

    JsonObject copyOfJson() {
        return json.without();
    }
}
