package dev.ledgerwitness.client.internal.verify.hardware;

import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.CHALLENGE;

import dev.ledgerwitness.client.testing.TestCa;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** A quote made in software, each of whose parts a test may spoil before it is signed. */
final class ModelQuote {
    static final String PCR_0 = "a0".repeat(32);
    static final String PCR_7 = "b7".repeat(32);

    String magic = "ff544347";
    String tag = "8018";
    byte[] nonce = CHALLENGE.bytes();
    String selection = "00000001" + "000b" + "03810000";
    String quotedValues = PCR_0 + PCR_7;
    String trailer = "";
    JsonObject pcrs = new JsonObject().put("0", PCR_0).put("7", PCR_7);
    int hashBits = 256;

    /** Chooses RSAPSS, for an RSA key. */
    int saltBytes = -1;

    JsonObject signedBy(PrivateKey key, List<X509Certificate> certificates) throws GeneralSecurityException {
        HexFormat hex = HexFormat.of();
        byte[] digest = MessageDigest.getInstance("SHA-" + hashBits).digest(hex.parseHex(quotedValues));
        byte[] quote = hex.parseHex(magic
                + tag
                + sized(new byte[34])
                + sized(nonce)
                + "00".repeat(17 + 8)
                + selection
                + sized(digest)
                + trailer);
        return new JsonObject()
                .put("type", "tpm2")
                .put("quote", Encodings.base64(quote))
                .put("signature", Encodings.base64(hex.parseHex(signature(key, quote))))
                .put("certificates", Json.array(certificates, one -> Json.of(Encodings.base64(TestCa.der(one)))))
                .put("pcrs", pcrs);
    }

    private String signature(PrivateKey key, byte[] quote) throws GeneralSecurityException {
        boolean ecdsa = key.getAlgorithm().equals("EC");
        Signature signer = Signature.getInstance(
                saltBytes >= 0 ? "RSASSA-PSS" : "SHA" + hashBits + (ecdsa ? "withECDSAinP1363Format" : "withRSA"));
        if (saltBytes >= 0) {
            String hash = "SHA-" + hashBits;
            signer.setParameter(new PSSParameterSpec(hash, "MGF1", new MGF1ParameterSpec(hash), saltBytes, 1));
        }
        signer.initSign(key);
        signer.update(quote);
        byte[] raw = signer.sign();
        String hash = Map.of(1, "0004", 256, "000b", 384, "000c", 512, "000d").get(hashBits);
        if (ecdsa) {
            int half = raw.length / 2;
            return "0018" + hash + sized(Arrays.copyOf(raw, half)) + sized(Arrays.copyOfRange(raw, half, raw.length));
        }
        return (saltBytes >= 0 ? "0016" : "0014") + hash + sized(raw);
    }

    private static String sized(byte[] bytes) {
        return HexFormat.of().toHexDigits((short) bytes.length) + HexFormat.of().formatHex(bytes);
    }
}
