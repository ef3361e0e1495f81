package dev.ledgerwitness.client.internal.pack.archive;

import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.pack.PackFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;

/**
 * How much an archive may still unpack to. That is what its manifest lists, and an allowance for the manifest itself,
 * the proof and excluded files, which is too small for a decompression bomb.
 */
final class Expansion {
    private static final long ALLOWANCE_BYTES = 32 << 20;
    private static final int ALLOWED_RATIO = 10;

    private long left;

    Expansion(VerifiedManifest manifest, long archiveBytes) {
        left = ALLOWANCE_BYTES + ALLOWED_RATIO * archiveBytes;
        for (PackFile file : manifest.files()) {
            left += Math.min(file.bytes(), Long.MAX_VALUE - left);
        }
    }

    /** Call it before the member is read. */
    void admit(String path, long bytes) {
        left -= bytes;
        if (left < 0) {
            throw Refusals.refused("expands far beyond what its manifest lists: " + Text.quote(path) + " has " + bytes
                    + " bytes; do not unpack it");
        }
    }
}
