package dev.ledgerwitness.proofs.entry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A statement with signatures that are not yet checked: the body of {@code POST /v1/statements}.
 *
 * @param masterSignature for a succession, by the new master key
 * @param recoverySignatures a succession's, in ascending order of fingerprint. One that has none yet is a draft
 */
public record SignedStatement(
        Statement statement, Signature masterSignature, List<RecoverySignature> recoverySignatures)
        implements KeyEntry {
    public static final int MAX_BYTES = 16 * 1024;

    private static final byte[] CONTEXT = "ledger-witness/statement/v1\n".getBytes(UTF_8);

    private static final String APPROVALS = "recovery_signatures";

    public SignedStatement {
        recoverySignatures = List.copyOf(recoverySignatures);
        if (!recoverySignatures.isEmpty() && !(statement instanceof Statement.Succession)) {
            throw new FormatException("only a succession has " + APPROVALS);
        }
        Digests.ascending(
                APPROVALS,
                recoverySignatures.stream().map(RecoverySignature::fingerprint).toList(),
                0,
                RecoveryKeys.MAX_KEYS);
    }

    public SignedStatement(Statement statement, Signature masterSignature) {
        this(statement, masterSignature, List.of());
    }

    public static SignedStatement sign(Statement statement, SigningKey masterKey) {
        return new SignedStatement(statement, masterKey.sign(message(StatementJson.write(statement))));
    }

    /** This succession with one more custodian's signature, which takes the place of any by the same key. */
    public SignedStatement with(RecoverySignature approval) {
        Stream<RecoverySignature> others =
                recoverySignatures.stream().filter(held -> !held.publicKey().equals(approval.publicKey()));
        return new SignedStatement(
                statement,
                masterSignature,
                Stream.concat(others, Stream.of(approval))
                        .sorted(Comparator.comparing(RecoverySignature::fingerprint))
                        .toList());
    }

    public static SignedStatement parse(byte[] json) {
        return parseDraft(json).requireApproval();
    }

    /** As {@link #parse}, but also reads a succession that no custodian has signed yet, which a log does not. */
    public static SignedStatement parseDraft(byte[] json) {
        if (json.length > MAX_BYTES) {
            throw FormatException.tooLarge("the statement", MAX_BYTES);
        }
        return readDraft(Json.parse(json).asObject());
    }

    static SignedStatement read(JsonObject json) {
        return readDraft(json).requireApproval();
    }

    private static SignedStatement readDraft(JsonObject json) {
        json.only("statement", "master_signature", APPROVALS);
        Statement statement = json.object("statement", StatementJson::read);
        Signature signature = json.string("master_signature", Signature::fromBase64);
        if (statement instanceof Statement.Succession) {
            return new SignedStatement(statement, signature, json.list(APPROVALS, RecoverySignature::read));
        }
        json.only("statement", "master_signature");
        return new SignedStatement(statement, signature);
    }

    private SignedStatement requireApproval() {
        if (statement instanceof Statement.Succession && recoverySignatures.isEmpty()) {
            throw new FormatException(APPROVALS + ": expected at least one; no custodian has approved this succession");
        }
        return this;
    }

    static byte[] message(JsonObject statement) {
        return concatenate(CONTEXT, statement.canonical());
    }

    JsonObject toJson() {
        JsonObject json = new JsonObject()
                .put("statement", StatementJson.write(statement))
                .put("master_signature", masterSignature.base64());
        return statement instanceof Statement.Succession
                ? json.put(APPROVALS, Json.array(recoverySignatures, RecoverySignature::toJson))
                : json;
    }

    /** Indented JSON, for a file or a request. */
    public byte[] bytes() {
        return toJson().pretty().getBytes(UTF_8);
    }

    @Override
    public String type() {
        return statement.type();
    }

    @Override
    public AuthorId author() {
        return statement.author();
    }

    @Override
    public Optional<Hash> namedKey() {
        return statement instanceof Statement.Delegation delegation
                ? Optional.of(delegation.identity().fingerprint())
                : statement.newKey().map(claim -> claim.publicKey().fingerprint());
    }

    @Override
    public boolean isSignedBy(PublicKey masterKey) {
        return masterKey.verifiesStrictly(message(StatementJson.write(statement)), masterSignature);
    }
}
