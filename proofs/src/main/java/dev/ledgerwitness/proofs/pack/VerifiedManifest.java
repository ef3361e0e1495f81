package dev.ledgerwitness.proofs.pack;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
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
 * A manifest that its embedded key or identity signed, and whose digests agree. That proves integrity, never whose the
 * key is, and says nothing yet of the files on disk.
 */
public final class VerifiedManifest {
    public static final int MAX_BYTES = 8 << 20;

    static final String FILES_FORMAT = "ledger-witness/files/v1";

    static final String HARDWARE = "hardware";

    private static final byte[] CHALLENGE_CONTEXT = "ledger-witness/hardware/v1\n".getBytes(UTF_8);
    private static final BundleVerifier NO_BUNDLES = (bundle, message) -> {
        throw new LedgerException(
                Code.TRUSTED_ROOT_NEEDED,
                "the manifest is keyless, and there is no Sigstore trusted root to check it against");
    };

    private final JsonObject json;
    private final ManifestSignature signature;
    private final List<PackFile> files;
    private final FilesTerms filesTerms;
    private final Optional<AssayTerms> assay;
    private final Anchor anchor;

    private VerifiedManifest(JsonObject json, Optional<Provider> provider, BundleVerifier bundles) {
        this.json = json;
        String algorithm = json.string("signature_alg");
        boolean keyless = algorithm.equals(ManifestSignature.SIGSTORE);
        if (!keyless && !algorithm.equals(ManifestSignature.ED25519)) {
            throw new FormatException(
                    "signature_alg: only ed25519 and sigstore are supported, not " + Text.quote(algorithm));
        }
        JsonObject attestation = json.object("attestation");
        boolean filesPack = isFilesPack(attestation);
        byte[] attested = attestation.canonicalForPacks();
        byte[] signed = signedPart(json).canonicalForPacksReusing(attestation, attested);
        signature = keyless
                ? ManifestSignature.Keyless.verify(
                        json, signed, json.object("attestation", members -> authorOf(members, filesPack)), bundles)
                : ManifestSignature.ByKey.verify(json, signed, provider);
        anchor = anchorOf(json, filesPack, signature.manifest());
        requireDigest("signer_pubkey_sha256", anchor.signerKey(), "signer_pubkey", signature.signer());
        Hash digest = Hash.sha256(attested);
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
     * @throws LedgerException with {@code trusted_root_needed} if it is keyless
     */
    public static VerifiedManifest verify(byte[] manifest) {
        return verifyAnyKind(manifest, NO_BUNDLES);
    }

    /** The same for a manifest that may be keyless. {@code bundles} is asked only if it is. */
    public static VerifiedManifest verifyAnyKind(byte[] manifest, BundleVerifier bundles) {
        return new VerifiedManifest(parse(manifest), Optional.empty(), bundles);
    }

    /**
     * The same, with a faster implementation of RFC 8032 to ask first. A signature that it accepts is accepted; any
     * other is decided as without it.
     */
    public static VerifiedManifest verify(byte[] manifest, Provider ed25519) {
        return new VerifiedManifest(parse(manifest), Optional.of(ed25519), NO_BUNDLES);
    }

    private static JsonObject parse(byte[] manifest) {
        if (manifest.length > MAX_BYTES) {
            throw FormatException.tooLarge("the manifest", MAX_BYTES);
        }
        JsonObject json = Json.parse(manifest).asObject();
        if (!json.has("signer_pubkey") && (json.has("verificationMaterial") || json.has("rekorBundle"))) {
            throw new FormatException(
                    "this is a Sigstore bundle, not a manifest; give it to ledger verify as --bundle");
        } else if (!json.has("signer_pubkey") && json.has("decision_ref")) {
            throw new FormatException(
                    "this is the manifest of a PR Gate pack, which has no signature of its own; it can only"
                            + " be verified, as a folder that has its signed-report folder beside it");
        }
        return json;
    }

    static byte[] signedBytes(JsonObject manifest) {
        return signedPart(manifest).canonicalForPacks();
    }

    private static JsonObject signedPart(JsonObject manifest) {
        return manifest.without("signature", "pack_root_sha256");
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
                        authorOf(attestation, filesPack),
                        filesPack ? attestation.findString("version", Version::parse) : Optional.empty(),
                        filesPack ? Optional.empty() : attestation.findNonNull("receipt_integrity", Json::asString),
                        filesPack ? Optional.empty() : attestation.findNonNull("claim_check", Json::asString),
                        filesPack ? Optional.empty() : attestation.findNonNull("n_receipts", Json::asNatural)));
    }

    private static Optional<AuthorId> authorOf(JsonObject attestation, boolean filesPack) {
        return filesPack ? attestation.findString("author", AuthorId::parse) : Optional.empty();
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

    /** @throws IllegalStateException if the manifest is keyless, which only {@link #verifyAnyKind} accepts */
    public PublicKey signerKey() {
        return byKey().key();
    }

    /** @throws IllegalStateException if the manifest is keyless */
    public Signature signature() {
        return byKey().signature();
    }

    private ManifestSignature.ByKey byKey() {
        if (signature instanceof ManifestSignature.ByKey byKey) {
            return byKey;
        }
        throw new IllegalStateException("a keyless manifest has a certificate, and no Ed25519 key or signature");
    }

    /** Present exactly if the manifest is keyless. It matches the identity whose fingerprint the anchor has. */
    public Optional<SigningCertificate> certificate() {
        return signature instanceof ManifestSignature.Keyless keyless
                ? Optional.of(keyless.certificate())
                : Optional.empty();
    }

    /** A files pack's hardware evidence, as JSON. It is signed, and otherwise unchecked. */
    public Optional<String> hardware() {
        return json.find(HARDWARE, Json::compact).filter(evidence -> assay.isEmpty());
    }

    /** What hardware evidence must answer, to be for this pack and this signer. */
    public Hash hardwareChallenge() {
        return challengeOf(anchor.packRoot(), anchor.signerKey());
    }

    static Hash challengeOf(Hash attestation, Hash signer) {
        JsonObject subject =
                new JsonObject().put("attestation_sha256", attestation.hex()).put("signer_pubkey_sha256", signer.hex());
        return Hash.sha256(CHALLENGE_CONTEXT, subject.canonical());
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
