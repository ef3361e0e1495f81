import { decodeExactly, fromBase64, hex } from "./bytes.js";
import { SIGNATURE_PREFIX, parseCheckpoint, parseCount } from "./checkpoint.js";
import { sha256 } from "./crypto.js";
import { canonical, parseJson } from "./json.js";
import { Members } from "./members.js";
import { Rejection } from "./outcome.js";
import { isLogTime } from "./times.js";

/**
 * @import { Bytes } from "./bytes.js"
 * @import { Checkpoint } from "./checkpoint.js"
 * @import { Anchor, Leaf } from "../shapes.js"
 * @typedef {{ bytes: Bytes, leaf: Leaf, index: number, hashes: Bytes[], checkpoint: Checkpoint }} Proof
 * @typedef {{ side: "left" | "right", start: number, end: number }} Sibling the subtree of entries `[start, end)`
 * @typedef {Sibling & { given: Bytes, parent: Bytes }} Step
 * @typedef {{ leafHash: Bytes, steps: Step[], root: Bytes }} Path from the leaf upwards
 */

/** @param {string} text */
export function linesOf(text) {
  // Not trim(), which would also drop a stray byte-order mark that the ledger command refuses.
  return text.split(/[\r\n]/).flatMap((line) => /\P{White_Space}(.*\P{White_Space})?/su.exec(line)?.[0] ?? []);
}

/**
 * Reads a C2SP `tlog-proof` whose `extra` line is the leaf. Nothing in it is checked yet but its form.
 * @param {string} text
 * @returns {Proof}
 */
export function parseProof(text) {
  const [header, extra = "", position = "", ...rest] = linesOf(text);
  const note = rest.findLastIndex((line) => !line.startsWith(SIGNATURE_PREFIX)) - 2;
  if (
    header !== "c2sp.org/tlog-proof@v1" ||
    !extra.startsWith("extra ") ||
    !position.startsWith("index ") ||
    note < 0
  ) {
    throw new Rejection("The proof is not a whole tlog-proof file.");
  }
  const bytes = fromBase64(extra.slice("extra ".length), "The proof’s entry");
  const index = parseCount(position.slice("index ".length), "The proof’s index");
  return {
    bytes,
    leaf: parseLeaf(bytes, index),
    index,
    hashes: rest.slice(0, note).map((line) => fromBase64(line, "A hash in the proof", 32)),
    checkpoint: parseCheckpoint(rest.slice(note)),
  };
}

/**
 * @param {Bytes} bytes
 * @param {number} index
 * @returns {Leaf}
 */
function parseLeaf(bytes, index) {
  const text = decodeExactly(bytes, "The entry");
  const json = new Members(parseJson(text, "The entry"), "The entry");
  if (json.natural("v") !== 1) throw new Error("The entry is in a format that this page does not read.");
  if (canonical(json.all) !== text) throw new Rejection("The entry is not in canonical form.");
  json.only("body", "index", "logged_at", "prev_key_entry", "type", "v");
  json.object("body");
  json.valid("logged_at", "a time", isLogTime);
  if (json.all.has("prev_key_entry")) {
    const previous = json.object("prev_key_entry");
    previous.only("index", "leaf_hash");
    previous.natural("index");
    previous.digest("leaf_hash");
  }
  if (json.natural("index") !== index) {
    throw new Rejection(`The proof is for index ${index}, but its entry gives another.`);
  }
  return JSON.parse(text);
}

/**
 * Where an RFC 6962 tree over `[start, end)` divides: after the largest power of two that leaves something.
 * @param {number} start
 * @param {number} end
 */
export function split(start, end) {
  let half = 1;
  while (half * 2 < end - start) half *= 2;
  return start + half;
}

/**
 * The subtrees beside an entry's path in an RFC 6962 tree, lowest first.
 * @param {number} index
 * @param {number} size
 */
function siblings(index, size) {
  /** @type {Sibling[]} */
  const found = [];
  for (let start = 0, end = size; end - start > 1;) {
    const middle = split(start, end);
    if (index < middle) {
      found.unshift({ side: "right", start: middle, end });
      end = middle;
    } else {
      found.unshift({ side: "left", start, end: middle });
      start = middle;
    }
  }
  return found;
}

/**
 * Hashes from the leaf up to a root, which is still to be compared with the checkpoint's.
 * @param {Proof} proof
 * @returns {Promise<Path>}
 */
export async function recompute({ bytes, index, hashes, checkpoint }) {
  const beside = siblings(index, checkpoint.size);
  if (index >= checkpoint.size || beside.length !== hashes.length) {
    throw new Rejection(`A proof of ${hashes.length} hashes does not fit entry ${index} of ${checkpoint.size}.`);
  }
  const leafHash = await sha256([0], bytes);
  const steps = [];
  let node = leafHash;
  for (const [level, sibling] of beside.entries()) {
    const given = hashes[level];
    node = await (sibling.side === "left" ? sha256([1], given, node) : sha256([1], node, given));
    steps.push({ ...sibling, given, parent: node });
  }
  return { leafHash, steps, root: node };
}

/** @param {Proof} proof */
export async function verifyInclusion(proof) {
  const path = await recompute(proof);
  if (hex(path.root) !== hex(proof.checkpoint.root)) {
    throw new Rejection("The proof does not lead from this entry to the checkpoint’s root.");
  }
  return path;
}

/**
 * Requires that the leaf has exactly the members that a pack gives, and no others.
 * @param {Leaf} leaf
 * @param {Anchor} anchor
 */
export function requireAnchorOf(leaf, anchor) {
  const given = new Map(Object.entries(anchor));
  const logged = new Map(leaf.type === "anchor" ? Object.entries(leaf.body) : []);
  const differing = [...given.keys(), ...logged.keys()].find((name) => given.get(name) !== logged.get(name));
  if (differing !== undefined) {
    throw new Rejection(`Entry ${leaf.index} is not this pack’s: its ${differing} differs.`);
  }
}

/** @param {Path} path */
export function describePath({ steps }) {
  const hashes = steps.length === 1 ? "1 hash" : `${steps.length} hashes`;
  return `The entry and the proof’s ${hashes} give the root of the log’s checkpoint.`;
}
