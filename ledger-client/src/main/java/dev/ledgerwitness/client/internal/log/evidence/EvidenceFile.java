package dev.ledgerwitness.client.internal.log.evidence;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The contents of an evidence file, none of it checked. The package's comment gives the format. */
record EvidenceFile(
        String detail,
        List<SignedCheckpoint> checkpoints,
        List<ProofFile> proofs,
        List<LeafPath> paths,
        List<byte[]> keyEntries) {
    private static final String FORMAT_PREFIX = "ledger-witness/evidence/";
    private static final String FORMAT = FORMAT_PREFIX + "v1";

    /** Of checkpoints, proofs and paths together, which are compared with one another. */
    private static final int MAX_PARTS = 256;

    private static final Pattern PROOF = Pattern.compile(
            "c2sp\\.org/tlog-proof@v1\nextra ([^\n]*)\nindex ([^\n]*)\n((?:[^\n]+\n){0,64})\n(.*)", Pattern.DOTALL);

    static EvidenceFile parse(byte[] file) {
        JsonObject json;
        try {
            json = Json.parse(file).asObject();
        } catch (FormatException e) {
            throw e.at("not an evidence file");
        }
        String format = json.findString("format").orElse("");
        if (!format.startsWith(FORMAT_PREFIX)) {
            throw new FormatException("not an evidence file: its \"format\" is not " + FORMAT);
        }
        if (!format.equals(FORMAT)) {
            throw new LedgerException(
                    Code.UPGRADE_NEEDED,
                    "the evidence is in the format " + Text.quote(format) + "; upgrade Ledger Witness");
        }
        EvidenceFile material = new EvidenceFile(
                json.findNonNull("detail", Json::asString).orElse(""),
                json.list("checkpoints", note -> note(note.asString())),
                json.list("proofs", proof -> proof(proof.asString())),
                json.list("paths", path -> path(path.asObject())),
                json.list("key_entries", leaf -> Encodings.fromBase64(leaf.asString())));
        if (material.parts() - material.keyEntries.size() > MAX_PARTS) {
            throw new FormatException("evidence has at most " + MAX_PARTS + " checkpoints, proofs and paths");
        }
        return material;
    }

    private static SignedCheckpoint note(String text) {
        return SignedCheckpoint.parse(text.getBytes(UTF_8));
    }

    /** Unlike a receipt of ours, another log's proof may have an empty leaf, or extension lines in its checkpoint. */
    private static ProofFile proof(String text) {
        Matcher parts = PROOF.matcher(text);
        if (!parts.matches()) {
            throw new FormatException("not a tlog-proof file with an \"extra\" line");
        }
        return new ProofFile(
                Encodings.fromBase64(parts.group(1)),
                Encodings.natural(parts.group(2)),
                new InclusionProof(parts.group(3).lines().map(Hash::fromBase64).toList()),
                note(parts.group(4)));
    }

    private static LeafPath path(JsonObject json) {
        return new LeafPath(
                json.natural("index"),
                json.string("leaf_hash", Hash::fromHex),
                new InclusionProof(json.list("hashes", hash -> Hash.fromBase64(hash.asString()))));
    }

    int parts() {
        return checkpoints.size() + proofs.size() + paths.size() + keyEntries.size();
    }

    byte[] bytes() {
        return new JsonObject()
                .put("format", FORMAT)
                .put("detail", detail)
                .put("checkpoints", Json.array(checkpoints, note -> Json.of(note.text())))
                .put("proofs", Json.array(proofs, proof -> Json.of(proof.text())))
                .put("paths", Json.array(paths, EvidenceFile::toJson))
                .put("key_entries", Json.array(keyEntries, leaf -> Json.of(Encodings.base64(leaf))))
                .pretty()
                .getBytes(UTF_8);
    }

    private static Json toJson(LeafPath path) {
        return new JsonObject()
                .put("index", path.index())
                .put("leaf_hash", path.leafHash().hex())
                .put("hashes", Json.array(path.proof().hashes(), hash -> Json.of(hash.base64())));
    }
}
