package dev.ledgerwitness.proofs.pack;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;

/** A file as a manifest lists it. The path is relative, uses {@code /}, and cannot lead out of the pack. */
public record PackFile(String path, Hash sha256, long bytes) {
    public PackFile {
        requireInside(path);
    }

    static String requireInside(String path) {
        boolean inside = path.indexOf('\\') < 0 && path.indexOf('\0') < 0;
        for (String segment : path.split("/", -1)) {
            inside &= !segment.isEmpty() && !segment.equals(".") && !segment.equals("..");
        }
        if (!inside) {
            throw new VerificationException(
                    Code.PACK_TAMPERED,
                    "the path " + Text.quote(path) + " could lead out of the pack: a path is relative, with no"
                            + " backslash and no empty, \".\" or \"..\" part");
        }
        return path;
    }

    static PackFile read(Json value) {
        JsonObject json = value.asObject();
        return new PackFile(json.string("path"), json.string("sha256", Hash::fromHex), json.natural("bytes"));
    }

    JsonObject toJson() {
        return new JsonObject().put("path", path).put("sha256", sha256.hex()).put("bytes", bytes);
    }
}
