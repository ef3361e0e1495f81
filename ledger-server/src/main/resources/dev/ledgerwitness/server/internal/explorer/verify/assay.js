import { decodeExactly, hex, utf8 } from "./bytes.js";
import { sha256Hex } from "./crypto.js";
import { Numeral, canonical, parseJson } from "./json.js";
import { Members } from "./members.js";
import { Rejection, quote } from "./outcome.js";
import { isReceiptTime } from "./times.js";

/**
 * @import { Json } from "./json.js"
 * @import { AssayTerms, Manifest } from "./manifest.js"
 */

const RECEIPTS = "receipt_pack.jsonl";
const SIGNATURE = "pack_signature.sig";
const UNHASHED = ["signatures", "signature", "cose_signature", "receipt_hash", "anchor"];
const BLANK = ["null", "false", "0", '""', "[]", "{}"];
const MAX_RECEIPTS_BYTES = 256 << 20;

/**
 * Checks what an Assay manifest promises beyond its digests.
 * @param {Manifest} manifest
 * @param {AssayTerms} terms
 * @param {Map<string, File>} content
 * @param {string[]} present paths that the pack has beside its content
 * @returns {Promise<string>} the signature's path. Any other that is expected but has no digest stays unsigned
 */
export async function checkAssay(manifest, terms, content, present) {
  /** @param {string} path */
  const fileAt = (path) => {
    const file = content.get(path);
    if (!file) throw new Rejection(`${quote(path)} is expected, but missing from the pack.`);
    return file;
  };
  terms.expected.filter((path) => !present.includes(path)).forEach(fileAt);
  const detached = fileAt(SIGNATURE).slice(0, manifest.signature.length + 1);
  if (hex(new Uint8Array(await detached.arrayBuffer())) !== hex(manifest.signature)) {
    throw new Rejection(`${SIGNATURE} is not the manifest’s signature.`);
  }
  const receipts = fileAt(RECEIPTS);
  if (receipts.size > MAX_RECEIPTS_BYTES) throw new Error(`${RECEIPTS} is over the limit of 256 MiB.`);
  await checkReceipts(terms, decodeExactly(new Uint8Array(await receipts.arrayBuffer()), RECEIPTS));
  return SIGNATURE;
}

/**
 * @param {AssayTerms} terms
 * @param {string} text
 */
async function checkReceipts({ count, headHash, integrity }, text) {
  const lines = text.split(/\r\n?|\n/).filter((line) => /[^ \t]/.test(line));
  /** @type {Set<string>} */
  const ids = new Set();
  let head = utf8("empty");
  let fault = "";
  for (const [position, line] of lines.entries()) {
    const what = `Receipt ${position + 1}`;
    const receipt = new Members(parseJson(line, what), what);
    head = receipt.canonicalBytes(...UNHASHED);
    fault ||= faultIn(receipt, ids);
  }
  if (lines.length !== count) throw new Rejection(`${RECEIPTS} has ${lines.length} receipts, not ${count}.`);
  if (headHash !== undefined && headHash !== (await sha256Hex(head))) {
    throw new Rejection("The last receipt does not have the manifest’s head_hash.");
  }
  if (integrity === undefined || integrity === (fault ? "FAIL" : "PASS")) return;
  const claim = `the manifest says that receipt_integrity is ${integrity}`;
  throw new Rejection(`${fault || "Every receipt is sound"}, yet ${claim}.`);
}

/**
 * @param {Members} receipt
 * @param {Set<string>} ids gains this receipt's
 */
function faultIn({ all, what }, ids) {
  /** @param {string} name */
  const spelled = (name) => canonical(all.get(name) ?? null);
  const missing = ["receipt_id", "type", "timestamp"].find((name) => BLANK.includes(spelled(name)));
  if (missing) return `${what} has no ${missing}`;
  const time = all.get("timestamp");
  const text = time instanceof Numeral ? time.literal : typeof time === "string" ? time : spelled("timestamp");
  if (!isReceiptTime(text)) return `${what} has the invalid timestamp ${quote(text)}`;
  if (!hasAsciiNames(all)) return `${what} has a member name that is not ASCII`;
  if (ids.has(spelled("receipt_id"))) return `${what} repeats a receipt_id`;
  ids.add(spelled("receipt_id"));
  return "";
}

/**
 * @param {Json} value
 * @returns {boolean}
 */
function hasAsciiNames(value) {
  if (value instanceof Map) return [...value].every(([name, item]) => !/\P{ASCII}/u.test(name) && hasAsciiNames(item));
  return !Array.isArray(value) || value.every(hasAsciiNames);
}
