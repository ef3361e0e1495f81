package dev.ledgerwitness.proofs.pack;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What an Assay manifest promises beyond its file digests. */
public final class AssayTerms {
    /** The file of receipts, one JSON object a line. */
    public static final String RECEIPTS = "receipt_pack.jsonl";

    /** The file that repeats the manifest's signature as raw bytes. */
    public static final String SIGNATURE = "pack_signature.sig";

    /** Assay leaves these out of a receipt before it hashes one. */
    private static final String[] UNHASHED = {"signatures", "signature", "cose_signature", "receipt_hash", "anchor"};

    /** Assay's pack contract requires a digest of each of these. */
    private static final List<String> DIGESTED = List.of(RECEIPTS, "verify_report.json", "verify_transcript.md");

    /** These hold the signature, so they can be expected but have no digest. */
    private static final List<String> ENVELOPE = List.of("pack_manifest.json", SIGNATURE);

    /** How far ahead of the verifier's clock Assay lets a pack be dated. */
    private static final Duration MAX_LEAD = Duration.ofHours(24);

    private final JsonObject manifest;
    private final List<String> expectedFiles;
    private final long receiptCount;
    private final Optional<String> integrity;
    private final Optional<String> headHash;
    private volatile @Nullable List<String> unknownMembers;

    private AssayTerms(JsonObject manifest) {
        this.manifest = manifest;
        expectedFiles = manifest.list("expected_files", path -> PackFile.requireInside(path.asString()));
        receiptCount = manifest.natural("receipt_count_expected");
        integrity = manifest.object("attestation", json -> json.findNonNull("receipt_integrity", Json::asString));
        headHash = manifest.object("attestation", json -> json.findNonNull("head_hash", Json::asString));
    }

    static AssayTerms read(JsonObject manifest) {
        return new AssayTerms(manifest);
    }

    /** Paths that must be present, whether or not the manifest has a digest for them. */
    public List<String> expectedFiles() {
        return expectedFiles;
    }

    /**
     * Fails with {@code pack_tampered} unless the manifest meets Assay's schema, and lists the files that Assay's pack
     * contract requires. An unknown member is left to {@link #warnings}, since a later Assay may have added it.
     */
    public void checkManifest() {
        unknownMembers();
        requireListed("files", manifest.list("files", file -> file.asObject().string("path")), DIGESTED);
        requireListed("expected_files", expectedFiles, DIGESTED);
        requireListed("expected_files", expectedFiles, ENVELOPE);
    }

    /** Applies the schema, once. */
    private List<String> unknownMembers() {
        List<String> found = unknownMembers;
        if (found == null) {
            found = AssaySchema.check(manifest);
            unknownMembers = found;
        }
        return found;
    }

    private static void requireListed(String member, List<String> listed, List<String> required) {
        for (String path : required) {
            if (!listed.contains(path)) {
                throw new VerificationException(
                        Code.PACK_TAMPERED,
                        "Assay's pack contract refuses the manifest: " + member + " must list " + path);
            }
        }
    }

    /** Why Assay would refuse a manifest that passes {@link #checkManifest}, although the pack may be authentic. */
    public List<String> warnings(Instant now) {
        List<String> warnings = new ArrayList<>();
        List<String> unknown = unknownMembers();
        if (!unknown.isEmpty()) {
            warnings.add("Assay refuses this pack: its schema does not know the member " + Text.quote(unknown.get(0))
                    + (unknown.size() == 1 ? "" : " or " + (unknown.size() - 1) + " more"));
        }
        AssaySchema.timeOf(manifest.object("attestation").string("timestamp_end"))
                .filter(now.plus(MAX_LEAD)::isBefore)
                .ifPresent(end -> warnings.add("Assay refuses this pack: its receipts are dated up to " + end
                        + ", over a day ahead of this machine's clock"));
        return warnings;
    }

    /**
     * Fails with {@code pack_tampered} unless the lines of {@link #RECEIPTS} give what the manifest says they do, and
     * with {@code too_large} if one is over a limit on JSON.
     */
    public void checkReceipts(Iterable<String> lines) {
        Set<Hash> ids = new HashSet<>();
        Optional<String> fault = Optional.empty();
        Hash head = Hash.sha256("empty".getBytes(UTF_8));
        long count = 0;
        for (String line : lines) {
            if (line.isBlank()) {
                continue;
            }
            long number = ++count;
            try {
                JsonObject receipt = Json.parse(line).asObject();
                head = Hash.sha256(receipt.without(UNHASHED).canonicalForPacks());
                fault = fault.or(() -> faultIn(receipt, ids).map(what -> "receipt " + number + " " + what));
            } catch (FormatException e) {
                if (e.code() == Code.TOO_LARGE) {
                    throw e.at(RECEIPTS + ": receipt " + number + " cannot be checked");
                }
                throw tampered("receipt " + number + " cannot be read: " + e.getMessage());
            }
        }
        if (count != receiptCount) {
            throw tampered("it has " + count + " receipts, and the manifest expects " + receiptCount);
        }
        if (integrity.isPresent() && !integrity.get().equals(fault.isEmpty() ? "PASS" : "FAIL")) {
            throw tampered(fault.orElse("every receipt is sound") + ", yet the manifest says receipt_integrity is "
                    + integrity.get());
        }
        if (headHash.isPresent() && !headHash.get().equals(head.hex())) {
            throw tampered("its last receipt does not have the manifest's head_hash");
        }
    }

    private static Optional<String> faultIn(JsonObject receipt, Set<Hash> ids) {
        for (String member : List.of("receipt_id", "type", "timestamp")) {
            if (receipt.find(member, AssayTerms::isBlank).orElse(true)) {
                return Optional.of("has no " + member);
            }
        }
        String timestamp = receipt.get("timestamp", AssayTerms::plain);
        if (!IsoTimes.isValid(timestamp)) {
            return Optional.of("has the invalid timestamp " + Text.quote(timestamp));
        }
        if (!hasAsciiNames(receipt)) {
            return Optional.of("has a member name that is not ASCII");
        }
        return ids.add(Hash.sha256(receipt.get("receipt_id", Json::canonicalForPacks)))
                ? Optional.empty()
                : Optional.of("repeats the receipt_id " + Text.quote(receipt.get("receipt_id", AssayTerms::plain)));
    }

    private static boolean hasAsciiNames(Json value) {
        if (value instanceof JsonObject object) {
            return object.members().keySet().stream()
                            .flatMapToInt(String::chars)
                            .allMatch(c -> c < 0x80)
                    && object.members().values().stream().allMatch(AssayTerms::hasAsciiNames);
        }
        return !(value instanceof Json.Array array) || array.items().stream().allMatch(AssayTerms::hasAsciiNames);
    }

    /** Assay counts whatever Python finds false as missing. */
    private static boolean isBlank(Json value) {
        return Set.of("null", "false", "0", "\"\"", "[]", "{}").contains(new String(value.canonicalForPacks(), UTF_8));
    }

    private static String plain(Json value) {
        return value instanceof Json.Str text ? text.value() : value.compact();
    }

    private static VerificationException tampered(String cause) {
        return new VerificationException(Code.PACK_TAMPERED, RECEIPTS + ": " + cause);
    }
}
