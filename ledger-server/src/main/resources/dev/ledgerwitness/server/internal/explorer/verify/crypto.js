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
 * @param {Bytes} key
 * @param {Bytes} signature
 * @param {Bytes} message
 */
export async function ed25519Verifies(key, signature, message) {
  try {
    const imported = await subtle().importKey("raw", key, "Ed25519", false, ["verify"]);
    return await subtle().verify("Ed25519", imported, signature, message);
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
    if (error.name !== "NotSupportedError") return false;
    throw new Error("This browser cannot check Ed25519 signatures. Update it, or use the ledger command.", {
      cause: error,
    });
  }
}
