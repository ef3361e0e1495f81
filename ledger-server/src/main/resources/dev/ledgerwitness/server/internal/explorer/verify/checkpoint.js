import { fromBase64, hex, utf8 } from "./bytes.js";
import { ed25519Verifies } from "./crypto.js";
import { Rejection, quote } from "./outcome.js";
import { isMet } from "./policy.js";

/**
 * @import { Bytes } from "./bytes.js"
 * @import { NoteKey, Policy } from "./policy.js"
 * @typedef {{ name: string, id: string, body: Bytes }} SignatureLine
 * @typedef {{ origin: string, size: number, root: Bytes, text: string, lines: SignatureLine[] }} Checkpoint
 * @typedef {{ key: NoteKey, line: SignatureLine, seconds: bigint, own: boolean, checkable: boolean }} Cosignature
 */

export const SIGNATURE_PREFIX = "— ";
const ED25519_COSIGNATURE = 0x04;
const TIME_BYTES = 8;

/**
 * Reads a signed note of three lines. Nothing in it is checked yet.
 * @param {string[]} lines without empty ones
 * @returns {Checkpoint}
 */
export function parseCheckpoint([origin, size, root, ...signatures]) {
  if (signatures.length === 0 || signatures.length > 100) {
    throw new Rejection("A checkpoint has an origin, a size, a root hash and 1 to 100 signatures.");
  }
  return {
    origin,
    size: parseCount(size, "The checkpoint’s size"),
    root: fromBase64(root, "The checkpoint’s root hash", 32),
    text: `${origin}\n${size}\n${root}\n`,
    lines: signatures.map(parseSignature),
  };
}

/**
 * An index or a tree size.
 * @param {string} text
 * @param {string} what
 */
export function parseCount(text, what) {
  if (!/^(0|[1-9]\d{0,14})$/.test(text)) throw new Rejection(`${what} is not a number of at most 15 digits.`);
  return Number(text);
}

/** @param {string} line */
function parseSignature(line) {
  const words = line.split(" ");
  if (!line.startsWith(SIGNATURE_PREFIX) || words.length !== 3) {
    throw new Rejection(`The checkpoint’s line ${quote(line)} is not a signature.`);
  }
  const bytes = fromBase64(words[2], `The signature by ${quote(words[1])}`);
  return { name: words[1], id: hex(bytes.slice(0, 4)), body: bytes.slice(4) };
}

/**
 * @param {Checkpoint} checkpoint
 * @param {NoteKey} key
 */
function linesBy(checkpoint, key) {
  return checkpoint.lines.filter((line) => line.name === key.name && line.id === key.id);
}

/**
 * The lines that claim to be by the policy's witnesses, unchecked. WebCrypto has no ML-DSA to check some of them with.
 * @param {Checkpoint} checkpoint
 * @param {Policy} policy
 * @returns {Cosignature[]}
 */
export function cosignatures(checkpoint, policy) {
  return policy.witnesses.flatMap((key) =>
    linesBy(checkpoint, key).map((line) => ({
      key,
      line,
      seconds: BigInt(`0x0${hex(line.body.slice(0, TIME_BYTES))}`),
      own: key.name === `${policy.origin}/witness`,
      checkable: key.type === ED25519_COSIGNATURE,
    })),
  );
}

/**
 * Requires the log's signature, and that every Ed25519 line by a key of the policy verifies.
 * @param {Checkpoint} checkpoint
 * @param {Policy} policy
 */
export async function verifySignatures(checkpoint, policy) {
  if (checkpoint.origin !== policy.origin) {
    throw new Rejection(`The checkpoint is from the log ${quote(checkpoint.origin)}, not ${quote(policy.origin)}.`);
  }
  const byLog = policy.logs.flatMap((key) => linesBy(checkpoint, key).map((line) => ({ key, line })));
  if (byLog.length === 0) throw new Rejection("The checkpoint has no signature by the log’s key.");
  for (const { key, line } of byLog) await requireSignature(key, line.body, checkpoint.text);
  const found = cosignatures(checkpoint, policy);
  for (const { key, line, seconds } of found.filter((cosignature) => cosignature.checkable)) {
    await requireSignature(key, line.body.slice(TIME_BYTES), `cosignature/v1\ntime ${seconds}\n${checkpoint.text}`);
  }
  return found;
}

/**
 * @param {NoteKey} key
 * @param {Bytes} signature
 * @param {string} message
 */
async function requireSignature(key, signature, message) {
  if (!(await ed25519Verifies(key.material, signature, utf8(message)))) {
    throw new Rejection(`The checkpoint’s signature by ${quote(key.name)} does not verify.`);
  }
}

/**
 * Also requires the quorum, towards which a line that was not checked never counts.
 * @param {Checkpoint} checkpoint
 * @param {Policy} policy
 */
export async function verifyCheckpoint(checkpoint, policy) {
  const found = await verifySignatures(checkpoint, policy);
  const claimed = found.map(({ key }) => key);
  const checked = found.filter(({ checkable }) => checkable).map(({ key }) => key);
  if (isMet(policy.quorum, checked)) return found;
  if (!isMet(policy.quorum, claimed)) throw new Rejection("The checkpoint lacks the policy’s quorum of witnesses.");
  throw new Error("The quorum needs an ML-DSA cosignature, which this page cannot check. The ledger command can.");
}

/** @param {Cosignature[]} found as {@link verifyCheckpoint} returns them */
export function describeSigners(found) {
  const outside = new Set(found.filter(({ own, checkable }) => checkable && !own).map(({ key }) => key.name));
  return [
    "Signed by the log, and meets the quorum of the policy that it serves.",
    outside.size > 0 ? `Cosigned by ${[...outside].join(", ")}.` : "No outside witness was checked.",
    ...(found.some(({ checkable }) => !checkable) ? ["ML-DSA lines were left to the ledger command."] : []),
  ].join(" ");
}
