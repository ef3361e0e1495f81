package dev.ledgerwitness.client.internal.base.keyfiles;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** A key's consent to join an author, which stands in for the private key wherever the master key is kept. */
public record ClaimFile(KeyClaim claim, AuthorId author, PublicKey masterKey) {
    static final String KIND = "ledger-witness/key-claim/";
    private static final String FORMAT = KIND + "v1";

    public static ClaimFile read(Path file) {
        return InputFiles.parse(file, KeySource.LIMIT, bytes -> parse(Text.decode(bytes)));
    }

    /** Refuses a claim whose possession signature does not hold. */
    static ClaimFile parse(String text) {
        JsonObject json = claimObject(text).only("format", "author", "master_key", "key");
        ClaimFile file = new ClaimFile(
                json.object("key", ClaimFile::parseKey),
                json.string("author", AuthorId::parse),
                json.string("master_key", PublicKey::fromBase64));
        if (!file.claim.isFor(file.author, file.masterKey)) {
            throw new FormatException("the claim's possession signature does not fit its key, author and master key;"
                    + " make it again with ledger key claim");
        }
        return file;
    }

    /** Other JSON may hold a secret, as a JWK does, so nothing of it is quoted. */
    private static JsonObject claimObject(String text) {
        if (!text.contains(KIND)) {
            throw new FormatException("this JSON is neither a key nor a claim from ledger key claim");
        }
        JsonObject json = Json.parse(text).asObject();
        if (!json.string("format").equals(FORMAT)) {
            throw new FormatException("this release reads only claims of the format " + FORMAT + "; upgrade ledger");
        }
        return json;
    }

    private static KeyClaim parseKey(JsonObject key) {
        key.only("kid", "public_key", "possession", "expires_at");
        return new KeyClaim(
                key.string("kid"),
                key.string("public_key", PublicKey::fromBase64),
                key.string("possession", Signature::fromBase64),
                key.findString("expires_at", Timestamps::parse));
    }

    /** The claim, if it was made for this author and master key. */
    public KeyClaim claimFor(AuthorId expectedAuthor, PublicKey expectedMaster) {
        String remedy = "; make it again with ledger key claim";
        if (!author.equals(expectedAuthor)) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the claim of " + claim.kid() + " is for author " + author + ", not " + expectedAuthor + remedy);
        }
        if (!masterKey.equals(expectedMaster)) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the claim of " + claim.kid() + " is for the master key " + masterKey.fingerprint() + ", not "
                            + expectedMaster.fingerprint() + remedy);
        }
        return claim;
    }

    public JsonObject toJson() {
        return new JsonObject()
                .put("format", FORMAT)
                .put("author", author.toString())
                .put("master_key", masterKey.base64())
                .put(
                        "key",
                        new JsonObject()
                                .put("kid", claim.kid())
                                .put("public_key", claim.publicKey().base64())
                                .put("possession", claim.possession().base64())
                                .putText("expires_at", claim.expiresAt(), Timestamps::format));
    }

    /** Replaces an earlier claim, but no other file: a slip of the hand must not destroy a key. */
    public void write(Path file) {
        if (Files.exists(file)) {
            try {
                read(file);
            } catch (FormatException e) {
                throw new LedgerException(
                        Code.BAD_USAGE, InputFiles.show(file) + " exists and is not a claim; choose another name", e);
            }
        }
        DurableFiles.replace(file, toJson().pretty().getBytes(StandardCharsets.UTF_8));
    }
}
