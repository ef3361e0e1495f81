// How a proven entry fits the rest of the log: its older checkpoints, and the key entries around it.
import * as api from "../api.js";
import { hex } from "./bytes.js";
import { sha256 } from "./crypto.js";
import { Rejection } from "./outcome.js";
import { split } from "./proof.js";

/**
 * @import { Leaf } from "../shapes.js"
 * @import { Bytes } from "./bytes.js"
 * @import { Checkpoint } from "./checkpoint.js"
 */

/**
 * Requires that the newer tree is the older one with entries appended. A receipt from a fork fails here.
 * @param {Checkpoint} older of at least one entry
 * @param {Checkpoint} newer
 */
export async function verifyExtends(older, newer) {
  if (older.size > newer.size) {
    throw new Error(`The receipt’s checkpoint has ${older.size} entries, and the log now shows only ${newer.size}.`);
  }
  const hashes = older.size === newer.size ? [] : await api.consistency(older.size, newer.size);
  if (!(await proves(hashes, older, newer))) {
    throw new Rejection("The log does not show that its history extends the one in the receipt. Keep the receipt.");
  }
  return older;
}

/**
 * RFC 6962's consistency proof: the path of the older tree's last perfect subtree, which gives both roots.
 * @param {Bytes[]} hashes
 * @param {Checkpoint} older
 * @param {Checkpoint} newer
 */
async function proves(hashes, older, newer) {
  /** @type {boolean[]} */
  const onLeft = [];
  let [start, end] = [0, newer.size];
  while (end !== older.size) {
    const middle = split(start, end);
    onLeft.unshift(middle < older.size);
    [start, end] = onLeft[0] ? [middle, end] : [start, middle];
  }
  const [subtree, ...path] = start === 0 ? [older.root, ...hashes] : hashes;
  if (!subtree || path.length !== onLeft.length) return false;
  let [before, after] = [subtree, subtree];
  for (const [level, given] of path.entries()) {
    if (onLeft[level]) before = await sha256([1], given, before);
    after = await (onLeft[level] ? sha256([1], given, after) : sha256([1], after, given));
  }
  return hex(before) === hex(older.root) && hex(after) === hex(newer.root);
}

/**
 * Requires that an anchor names the key entry before it, and is dated between its neighbours, as the server lists them.
 * @param {Leaf} leaf
 */
export async function requirePlace({ index, logged_at: time, prev_key_entry: named }) {
  const { entries } = await api.keyEntries(named?.index ?? 0, 2);
  const previous = entries.findLast((item) => item.index < index);
  const next = entries.find((item) => item.index >= index);
  if (previous?.index !== named?.index || previous?.leaf_hash !== named?.leaf_hash || next?.index === index) {
    throw new Rejection(`Entry ${index} does not name the key entry that the log lists before it.`);
  }
  if ((previous && time < previous.entry.logged_at) || (next && time > next.entry.logged_at)) {
    throw new Rejection(`Entry ${index} is not dated between the key entries around it.`);
  }
}
