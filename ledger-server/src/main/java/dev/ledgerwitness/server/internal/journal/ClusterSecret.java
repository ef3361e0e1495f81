package dev.ledgerwitness.server.internal.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** What every node of a cluster knows, and the bucket does not. */
public final class ClusterSecret {
    private static final String ALGORITHM = "HmacSHA256";
    private static final Pattern FORM = Pattern.compile("[!-~]{32,1024}");

    private final SecretKeySpec key;

    private ClusterSecret(String text) {
        key = new SecretKeySpec(text.getBytes(UTF_8), ALGORITHM);
    }

    public static ClusterSecret parse(byte[] file) {
        String text = Text.trim(Text.decode(file));
        if (!FORM.matcher(text).matches()) {
            throw new FormatException(
                    "expected the cluster's secret: one word of 32 or more ASCII characters, as `openssl rand -hex 32` prints");
        }
        return new ClusterSecret(text);
    }

    public static ClusterSecret read(Path file) {
        if (Files.notExists(file)) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "the cluster's secret " + InputFiles.show(file)
                            + " is missing; copy it from the machine where `ledger-server cluster init` ran");
        }
        return InputFiles.parse(file, 4096, ClusterSecret::parse);
    }

    /** Writes a new secret that only the file's owner can read. */
    public static void generate(Path file) {
        byte[] random = new byte[32];
        new SecureRandom().nextBytes(random);
        DurableFiles.createSecret(file, (HexFormat.of().formatHex(random) + "\n").getBytes(UTF_8));
    }

    byte[] mac(byte[]... parts) {
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(key);
            for (byte[] part : parts) {
                mac.update(part);
            }
            return mac.doFinal();
        } catch (GeneralSecurityException e) {
            throw new AssertionError("every JDK has " + ALGORITHM, e);
        }
    }
}
