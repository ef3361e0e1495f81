package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Timestamps;
import java.io.IOException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The payload of a Nitro attestation document, as AWS specifies it. Parsing does not check its signature. */
final class NitroDocument {
    static final int PCR_LENGTH = 48;

    private static final List<String> MANDATORY =
            List.of("module_id", "digest", "timestamp", "pcrs", "certificate", "cabundle");

    private String moduleId = "";
    private Instant time = Instant.EPOCH;
    private final Map<Integer, byte[]> pcrs = new HashMap<>();
    private byte[] certificate = {};
    private final List<byte[]> rootFirst = new ArrayList<>();
    private byte[] userData = {};

    private NitroDocument() {}

    static NitroDocument parse(byte[] payload) {
        return CborReader.read(payload, in -> {
            NitroDocument document = new NitroDocument();
            List<String> missing = new ArrayList<>(MANDATORY);
            in.map("its payload");
            while (in.nextEntry()) {
                // AWS writes null for an optional field that was not asked for.
                if (!in.isNull()) {
                    missing.remove(in.key());
                    document.readField(in.key(), in);
                }
            }
            if (!missing.isEmpty()) {
                throw new FormatException("its " + missing.get(0) + " is missing");
            }
            return document;
        });
    }

    private void readField(String name, CborReader in) throws IOException {
        switch (name) {
            case "module_id" -> {
                moduleId = in.text("its module_id");
                require(!moduleId.isEmpty(), "its module_id is empty");
            }
            case "digest" -> require(in.text("its digest").equals("SHA384"), "its digest is not SHA384");
            case "timestamp" -> {
                time = Instant.ofEpochMilli(in.integer("its timestamp"));
                require(time.isAfter(Instant.EPOCH) && !time.isAfter(Timestamps.MAX), "its timestamp is out of range");
            }
            case "pcrs" -> {
                in.map("its pcrs");
                while (in.nextEntry()) {
                    pcrs.put(PcrValues.number(in.key()), Encodings.exactly(PCR_LENGTH, in.bytes("a PCR"), "a PCR"));
                }
            }
            case "certificate" -> certificate = in.bytes("its certificate");
            case "cabundle" -> {
                in.array("its cabundle");
                while (in.nextItem()) {
                    rootFirst.add(in.bytes("an item of its cabundle"));
                }
                require(!rootFirst.isEmpty(), "its cabundle is empty");
                TrustedRoots.requireLength(1 + rootFirst.size());
            }
            case "user_data" -> userData = in.bytes("its user_data");
            default -> in.skip();
        }
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new FormatException(otherwise);
        }
    }

    String moduleId() {
        return moduleId;
    }

    Instant time() {
        return time;
    }

    PcrValues pcrs() {
        return PcrValues.of(pcrs);
    }

    /** The signing key's certificate first, and the root last. */
    List<X509Certificate> certificates() {
        List<X509Certificate> chain = new ArrayList<>();
        try {
            rootFirst.forEach(der -> chain.add(0, Certificates.fromDer(der)));
            chain.add(0, Certificates.fromDer(certificate));
        } catch (FormatException e) {
            throw e.at("a certificate in the document");
        }
        return chain;
    }

    /** Empty where the document has none. */
    byte[] userData() {
        return userData.clone();
    }
}
