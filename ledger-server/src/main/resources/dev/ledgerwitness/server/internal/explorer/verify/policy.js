import { fromBase64 } from "./bytes.js";
import { Rejection, quote } from "./outcome.js";

/**
 * @import { Bytes } from "./bytes.js"
 * @typedef {{ name: string, id: string, type: number, material: Bytes }} NoteKey
 * @typedef {{ threshold: number, members: Quorum[] }} Group
 * @typedef {NoteKey | Group} Quorum
 * @typedef {{ origin: string, url?: string, logs: NoteKey[], witnesses: NoteKey[], quorum: Quorum }} Policy
 */

/**
 * Reads a C2SP `tlog-policy`.
 * @param {string} text
 * @returns {Policy}
 */
export function parsePolicy(text) {
  const lines = text
    .split("\n")
    .map((line) => line.trim().split(/[ \t]+/))
    .filter(([first]) => first && !first.startsWith("#"));
  /** @type {Map<string, Quorum>} */
  const defined = new Map([["none", { threshold: 0, members: [] }]]);
  /** @param {string} name */
  const take = (name) => {
    const definition = defined.get(name);
    if (!definition) throw new Rejection(`The policy uses ${quote(name)} twice, or before it defines it.`);
    defined.delete(name);
    return definition;
  };
  /** @type {NoteKey[]} */
  const logs = [];
  /** @type {NoteKey[]} */
  const witnesses = [];
  let url;
  let quorum;
  for (const [kind, name = "", value = "", ...rest] of lines) {
    if (kind === "log") {
      logs.push(parseKey(name, [0x01]));
      url ??= value || undefined;
    } else if (kind === "witness") {
      const key = parseKey(value, [0x04, 0x06]);
      witnesses.push(key);
      defined.set(name, key);
    } else if (kind === "group") {
      const threshold = value === "any" ? 1 : value === "all" ? rest.length : Number(value);
      if (!(threshold >= 1)) throw new Rejection(`The policy’s group ${quote(name)} has no valid threshold.`);
      defined.set(name, { threshold, members: rest.map(take) });
    } else if (kind === "quorum" && !quorum) {
      quorum = take(name);
    } else {
      throw new Rejection(`The policy has an unexpected ${quote(kind)} line.`);
    }
  }
  if (logs.length === 0 || !quorum) throw new Rejection("The policy needs a log line and a quorum line.");
  return { origin: logs[0].name, url, logs, witnesses, quorum };
}

/**
 * @param {string} vkey
 * @param {number[]} types the signature types that may stand here
 * @returns {NoteKey}
 */
function parseKey(vkey, types) {
  const [name, id = "", ...rest] = vkey.split("+");
  const bytes = fromBase64(rest.join("+"), `The policy’s key ${quote(name)}`);
  if (!types.includes(bytes[0])) throw new Rejection(`The policy’s key ${quote(name)} is of the wrong type.`);
  return { name, id: id.toLowerCase(), type: bytes[0], material: bytes.slice(1) };
}

/**
 * @param {Quorum} quorum
 * @param {NoteKey[]} cosigners
 * @returns {boolean}
 */
export function isMet(quorum, cosigners) {
  if (!("members" in quorum)) return cosigners.includes(quorum);
  return quorum.members.filter((member) => isMet(member, cosigners)).length >= quorum.threshold;
}
