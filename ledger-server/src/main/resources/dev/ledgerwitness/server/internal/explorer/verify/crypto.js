import { concat, hex } from "./bytes.js";

/** @import { Bytes } from "./bytes.js" */

function subtle() {
  if (!globalThis.crypto?.subtle) {
    throw new Error(
      "Browsers give WebCrypto only to pages on HTTPS or localhost, so this page can check nothing here. " +
        "Open it over HTTPS, or use the ledger command.",
    );
  }
  return crypto.subtle;
}

/** @param {(Bytes | number[])[]} parts */
export async function sha256(...parts) {
  return new Uint8Array(await subtle().digest("SHA-256", concat(...parts)));
}

/** @param {Bytes} bytes */
export async function sha256Hex(bytes) {
  return hex(new Uint8Array(await subtle().digest("SHA-256", bytes)));
}

/**
 * @param {"Ed25519" | "ML-DSA-44"} algorithm
 * @param {Bytes} key
 * @param {Bytes} signature
 * @param {Bytes} message
 */
export async function verifies(algorithm, key, signature, message) {
  const webCrypto = subtle();
  const format = /** @type {"raw"} */ (algorithm === "Ed25519" ? "raw" : "raw-public");
  try {
    const imported = await webCrypto.importKey(format, key, algorithm, false, ["verify"]);
    return await webCrypto.verify(algorithm, imported, signature, message);
  } catch (error) {
    if (error instanceof DOMException && error.name !== "NotSupportedError") return false;
    // A browser that lacks the key format throws a TypeError.
    throw new Error(`This browser cannot check ${algorithm} signatures. Update it, or use the ledger command.`, {
      cause: error,
    });
  }
}
