import { age } from "../ui/format.js";
import { concat, fromBase64, hex, utf8 } from "./bytes.js";
import { verifies } from "./crypto.js";
import { Rejection, quote } from "./outcome.js";
import { isMet } from "./policy.js";

/**
 * @import { Bytes } from "./bytes.js"
 * @import { NoteKey, Policy } from "./policy.js"
 * @typedef {{ name: string, id: string, body: Bytes }} SignatureLine
 * @typedef {{ origin: string, size: number, root: Bytes, text: string, lines: SignatureLine[] }} Checkpoint
 * @typedef {{ key: NoteKey, line: SignatureLine, seconds: bigint, own: boolean }} Cosignature
 */

export const SIGNATURE_PREFIX = "— ";
const ML_DSA_COSIGNATURE = 0x06;
const TIME_BYTES = 8;
const END_OF_9999 = 253_402_300_799n;
const MAX_AGE_SECONDS = 15 * 60;
const MAX_SKEW_SECONDS = 5 * 60;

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

/** @param {string} name */
function isKeyName(name) {
  return /^[^+\p{White_Space}]+$/u.test(name) && [...name].every((character) => character > " ");
}

/** @param {string} line */
function parseSignature(line) {
  const words = line.split(" ");
  if (!line.startsWith(SIGNATURE_PREFIX) || words.length !== 3 || !isKeyName(words[1])) {
    throw new Rejection(`The checkpoint’s line ${quote(line)} is not a signature.`);
  }
  const bytes = fromBase64(words[2], `The signature by ${quote(words[1])}`);
  if (bytes.length <= 4) throw new Rejection(`The signature by ${quote(words[1])} is too short.`);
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
 * The lines that claim to be by the policy's witnesses, unchecked.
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
    })),
  );
}

/**
 * Requires the log's signature, and that every line by a key of the policy verifies.
 * @param {Checkpoint} checkpoint
 * @param {Policy} policy
 */
export async function verifySignatures(checkpoint, policy) {
  if (checkpoint.origin !== policy.origin) {
    throw new Rejection(`The checkpoint is from the log ${quote(checkpoint.origin)}, not ${quote(policy.origin)}.`);
  }
  const byLog = policy.logs.flatMap((key) => linesBy(checkpoint, key).map((line) => ({ key, line })));
  if (byLog.length === 0) throw new Rejection("The checkpoint has no signature by the log’s key.");
  for (const { key, line } of byLog) await requireSignature(key, line.body, utf8(checkpoint.text));
  const found = cosignatures(checkpoint, policy);
  for (const cosignature of found) {
    const { key, line, seconds } = cosignature;
    await requireSignature(key, line.body.slice(TIME_BYTES), cosigned(checkpoint, cosignature));
    if (seconds > END_OF_9999) throw new Rejection(`The cosignature by ${quote(key.name)} is dated after 9999.`);
  }
  return found;
}

/** @param {NoteKey} key */
export function algorithmOf({ type }) {
  return type === ML_DSA_COSIGNATURE ? "ML-DSA-44" : "Ed25519";
}

/**
 * The bytes that a witness signs, by C2SP `tlog-cosignature`.
 * @param {Checkpoint} checkpoint
 * @param {Cosignature} cosignature
 */
function cosigned({ origin, size, root, text }, { key, seconds }) {
  if (key.type !== ML_DSA_COSIGNATURE) return utf8(`cosignature/v1\ntime ${seconds}\n${text}`);
  /** @param {string} name */
  const sized = (name) => concat([utf8(name).length], utf8(name));
  /** @param {bigint} value */
  const uint64 = (value) => Array.from({ length: 8 }, (_, i) => Number((value >> BigInt(56 - 8 * i)) & 0xffn));
  const label = utf8("subtree/v1\n\0");
  return concat(label, sized(key.name), uint64(seconds), sized(origin), uint64(0n), uint64(BigInt(size)), root);
}

/**
 * @param {NoteKey} key
 * @param {Bytes} signature
 * @param {Bytes} message
 */
async function requireSignature(key, signature, message) {
  if (!(await verifies(algorithmOf(key), key.material, signature, message))) {
    throw new Rejection(`The checkpoint’s signature by ${quote(key.name)} does not verify.`);
  }
}

/**
 * Also requires the quorum.
 * @param {Checkpoint} checkpoint
 * @param {Policy} policy
 */
export async function verifyCheckpoint(checkpoint, policy) {
  const found = await verifySignatures(checkpoint, policy);
  if (!meets(policy, found)) throw new Rejection("The checkpoint lacks the policy’s quorum of witnesses.");
  return found;
}

/** @type {(policy: Policy, found: Cosignature[]) => boolean} */
const meets = ({ quorum }, found) =>
  isMet(
    quorum,
    found.map(({ key }) => key),
  );

/**
 * Says when the quorum last signed. Throws if that is too far from the reader's clock to vouch for the present.
 * @param {Cosignature[]} found as {@link verifyCheckpoint} returns them
 * @param {Policy} policy
 */
export async function requireFresh(found, policy) {
  if (meets(policy, [])) return "The policy asks for no witness, so no time is signed.";
  /** @param {Cosignature} oldest */
  const since = (oldest) => found.filter(({ seconds }) => seconds >= oldest.seconds);
  const time = Math.max(...found.filter((line) => meets(policy, since(line))).map(({ seconds }) => Number(seconds)));
  const elapsed = Date.now() / 1000 - time;
  const words = `The quorum’s signatures date from ${age(time * 1000)}`;
  if (elapsed > MAX_AGE_SECONDS) throw new Error(`${words}, so a newer revocation could be missing.`);
  if (elapsed < -MAX_SKEW_SECONDS) throw new Error(`${words}. One of the two clocks is wrong.`);
  return "Signed at most 15 minutes before this check.";
}

/** @param {Cosignature[]} found as {@link verifyCheckpoint} returns them */
export function describeSigners(found) {
  const outside = new Set(found.filter(({ own }) => !own).map(({ key }) => key.name));
  const witnesses = outside.size > 0 ? `Cosigned by ${[...outside].join(", ")}.` : "No outside witness cosigned.";
  return `Signed by the log, and meets the quorum of the policy that it serves. ${witnesses}`;
}
