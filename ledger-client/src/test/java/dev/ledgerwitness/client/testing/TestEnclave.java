package dev.ledgerwitness.client.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** A model of an AWS Nitro enclave under a root of its own. It makes evidence without any other program. */
public final class TestEnclave {
    public static final String ROOT = "CN=Test Nitro root";
    public static final String MODULE_ID = "i-0test-enc0test";

    private static final byte[] ES384 = HexFormat.of().parseHex("a1013822");

    private final TestCa zone = TestCa.root(ROOT).intermediate("CN=Test Nitro zone", draft -> {});
    private final KeyPair keys = TestCa.ecKeys(384);

    /** Evidence that meets {@link #policy()}. Its certificate lasts for three hours, as AWS's do. */
    public JsonObject attest(Hash challenge, Instant at) {
        return attest(challenge, at, fields -> {});
    }

    /** @param change edits the document's fields before they are signed */
    public JsonObject attest(Hash challenge, Instant at, Consumer<Map<String, Object>> change) {
        X509Certificate own = zone.issue("CN=" + MODULE_ID, keys.getPublic(), draft -> {
            draft.from = at.minusSeconds(3);
            draft.until = at.plus(Duration.ofHours(3));
        });
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("module_id", MODULE_ID);
        fields.put("digest", "SHA384");
        fields.put("timestamp", at.toEpochMilli());
        fields.put("pcrs", pcrs());
        fields.put("certificate", TestCa.der(own));
        fields.put("cabundle", List.of(TestCa.der(zone.chain().get(1)), TestCa.der(zone.certificate())));
        fields.put("public_key", null);
        fields.put("user_data", challenge.bytes());
        fields.put("nonce", null);
        change.accept(fields);
        byte[] payload = cbor(fields);
        try {
            Signature signer = Signature.getInstance("SHA384withECDSAinP1363Format");
            signer.initSign(keys.getPrivate());
            signer.update(cbor(List.of("Signature1", ES384, new byte[0], payload)));
            return evidence(cbor(List.of(ES384, Map.of(), payload, signer.sign())));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public static JsonObject evidence(byte[] document) {
        return new JsonObject().put("type", "aws-nitro").put("document", Encodings.base64(document));
    }

    /** Sixteen registers. Each of the first five is filled with its number plus one, and the rest with zeros. */
    public static Map<Integer, byte[]> pcrs() {
        Map<Integer, byte[]> pcrs = new TreeMap<>();
        for (int number = 0; number < 16; number++) {
            pcrs.put(number, new byte[48]);
            Arrays.fill(pcrs.get(number), (byte) (number < 5 ? number + 1 : 0));
        }
        return pcrs;
    }

    /** Trusts this enclave's root, and expects its PCRs 0 and 2. */
    public JsonObject policy() {
        return zone.policy(
                "aws-nitro", new JsonObject().put("0", "01".repeat(48)).put("2", "03".repeat(48)));
    }

    public Path writePolicy(Path file) throws IOException {
        return Files.writeString(file, policy().pretty());
    }

    /** Written by hand, so that the verifier's library is checked against something else. */
    public static byte[] cbor(Object value) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        if (value == null) {
            out.write(0xF6);
        } else if (value instanceof Number number) {
            head(
                    out,
                    number.longValue() < 0 ? 1 : 0,
                    number.longValue() < 0 ? ~number.longValue() : number.longValue());
        } else if (value instanceof List<?> items) {
            head(out, 4, items.size());
            items.forEach(item -> out.writeBytes(cbor(item)));
        } else if (value instanceof Map<?, ?> map) {
            head(out, 5, map.size());
            map.forEach((key, item) -> {
                out.writeBytes(cbor(key));
                out.writeBytes(cbor(item));
            });
        } else {
            byte[] bytes = value instanceof String text ? text.getBytes(UTF_8) : (byte[]) value;
            head(out, value instanceof String ? 3 : 2, bytes.length);
            out.writeBytes(bytes);
        }
        return out.toByteArray();
    }

    private static void head(ByteArrayOutputStream out, int major, long argument) {
        int size = argument < 24 ? 0 : argument < 1 << 8 ? 1 : argument < 1 << 16 ? 2 : argument < 1L << 32 ? 4 : 8;
        out.write(major << 5 | (size == 0 ? (int) argument : 24 + Integer.numberOfTrailingZeros(size)));
        out.write(ByteBuffer.allocate(8).putLong(argument).array(), 8 - size, size);
    }
}
