package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** The machines that a verifier accepts: for each type of evidence, the roots to trust and the PCR values to expect. */
public final class HardwarePolicy {
    private static final int FILE_LIMIT = 1 << 20;

    private final Map<String, EvidenceCheck> checks;

    private HardwarePolicy(Map<String, EvidenceCheck> checks) {
        this.checks = checks;
    }

    /** Reads the policy and the root certificates that it names, whose paths start from the policy's folder. */
    public static HardwarePolicy read(Path file) {
        return InputFiles.parse(file, FILE_LIMIT, bytes -> parse(bytes, name -> readBeside(file, name)));
    }

    private static byte[] readBeside(Path policy, String name) {
        try {
            return InputFiles.read(policy.resolveSibling(name), FILE_LIMIT);
        } catch (InvalidPathException e) {
            throw new FormatException(Text.quote(name) + " is neither a path nor a certificate in PEM");
        } catch (LedgerException e) {
            throw new LedgerException(e.code(), InputFiles.show(policy) + ": " + e.getMessage(), e);
        }
    }

    static HardwarePolicy parse(byte[] bytes, Function<String, byte[]> files) {
        JsonObject policy = Json.parse(bytes).asObject();
        Map<String, EvidenceCheck> checks = new TreeMap<>();
        for (String type : policy.members().keySet()) {
            checks.put(type, policy.object(type, entry -> checkFor(type, entry, files)));
        }
        if (checks.isEmpty()) {
            throw new FormatException("the policy accepts no machine; give it a member \"tpm2\" or \"aws-nitro\"");
        }
        return new HardwarePolicy(checks);
    }

    private static EvidenceCheck checkFor(String type, JsonObject entry, Function<String, byte[]> files) {
        if (!isKnown(type)) {
            throw new FormatException("unknown member; the types of evidence are \"tpm2\" and \"aws-nitro\"");
        }
        entry.only("roots", "pcrs");
        TrustedRoots roots = new TrustedRoots(entry.list("roots", root -> rootsIn(root.asString(), files)).stream()
                .flatMap(List::stream)
                .toList());
        return entry.object(
                "pcrs", pcrs -> type.equals(TpmCheck.TYPE) ? new TpmCheck(roots, pcrs) : new NitroCheck(roots, pcrs));
    }

    private static List<X509Certificate> rootsIn(String root, Function<String, byte[]> files) {
        if (root.contains("-----BEGIN")) {
            return TrustedRoots.requireAuthorities(Certificates.fromPem(root));
        } else if (root.isBlank()) {
            throw new FormatException("a root is a path or a certificate in PEM, and this one is empty");
        }
        byte[] file = files.apply(root);
        try {
            return TrustedRoots.requireAuthorities(Certificates.fromFile(file));
        } catch (FormatException e) {
            throw e.at(Text.quote(root));
        }
    }

    private static boolean isKnown(String type) {
        return type.equals(TpmCheck.TYPE) || type.equals(NitroCheck.TYPE);
    }

    /**
     * Checks a manifest's {@code hardware} member.
     *
     * @param anchoredAt the log's proven time for the pack
     * @throws VerificationException with {@code bad_attestation}, whatever is wrong with the evidence
     */
    public AttestedMachine check(JsonObject hardware, Hash challenge, Instant anchoredAt) {
        try {
            String type = hardware.string("type");
            EvidenceCheck check = checks.get(type);
            if (check == null) {
                throw EvidenceCheck.rejection("the hardware evidence has the type " + Text.quote(type) + ", which "
                        + (isKnown(type) ? "the hardware policy does not list" : "this release does not know"));
            }
            return check.check(hardware, challenge, anchoredAt);
        } catch (FormatException e) {
            throw EvidenceCheck.rejection("the hardware evidence is malformed: " + e.getMessage());
        }
    }
}
