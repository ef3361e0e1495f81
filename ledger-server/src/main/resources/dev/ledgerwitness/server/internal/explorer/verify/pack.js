import * as api from "../api.js";
import { count } from "../ui/format.js";
import { decodeSaved, hex } from "./bytes.js";
import { describeSigners, requireFresh, verifyCheckpoint, verifySignatures } from "./checkpoint.js";
import { verifyFiles } from "./files.js";
import { requirePlace, verifyExtends } from "./history.js";
import { verifyManifest } from "./manifest.js";
import { Rejection, attempt, messageOf, worst } from "./outcome.js";
import { describePath, parseProof, requireAnchorOf, verifyInclusion } from "./proof.js";
import { requireGood } from "./standing.js";

/**
 * @import { Anchor, Leaf, Standing } from "../shapes.js"
 * @import { Pack } from "./files.js"
 * @import { Manifest } from "./manifest.js"
 * @import { Check } from "./outcome.js"
 * @import { Proof } from "./proof.js"
 * @typedef {object} Report
 * @property {Check[]} own what the browser worked out
 * @property {Check[]} told what the server says
 * @property {string[]} warnings
 * @property {Manifest} [manifest]
 * @property {Leaf} [leaf] set once it is proven to be in the log
 * @property {Standing} [standing]
 */

const MAX_PROOF_BYTES = 1 << 20;

/** @type {Check} */
export const UNCHECKED_BUNDLE = {
  name: "Signature",
  status: "open",
  detail: "The pack is keyless, and this page has not checked its Sigstore bundle. ledger verify does.",
};

/**
 * Checks a pack. The server learns two digests, the stated author and version, and nothing of the files.
 * @param {Pack} pack
 */
export async function verifyPack(pack) {
  /** @type {Report} */
  const report = { own: [], told: [], warnings: [] };
  const manifest = await attempt(
    report.own,
    "Signature",
    () => verifyManifest(pack.manifest),
    () => "The Ed25519 signature covers this manifest, and the digests inside it agree.",
  );
  if (!manifest) return report;
  if (manifest.identity) report.own[0] = UNCHECKED_BUNDLE;
  if (manifest.hardware) report.warnings.push("The pack has hardware evidence, which only ledger verify can check.");
  report.manifest = manifest;
  await attempt(report.own, "Files", () => verifyFiles(pack, manifest, report.warnings), String);
  report.warnings.push(...(manifest.assay?.warnings ?? []));
  if (manifest.anchor.claim_check === "FAIL") report.warnings.push("The pack itself reports that its claims failed.");
  if (manifest.anchor.receipt_integrity === "FAIL") report.warnings.push("The pack itself reports faulty receipts.");
  if (worst(report.own) !== "fail") await checkInLog(report, manifest.anchor, pack.proof);
  return report;
}

/**
 * @param {Report} report
 * @param {Anchor} anchor
 * @param {File | undefined} receipt
 */
async function checkInLog(report, anchor, receipt) {
  const { own, told } = report;
  const saved = receipt && (await attempt(own, "Receipt", () => verifyReceipt(receipt, anchor), describeReceipt));
  if (receipt && !saved) return;
  const index = saved?.index ?? (await attempt(told, "Look-up", () => lookUp(anchor), describeLookUp));
  if (index === undefined) {
    // A look-up that got no answer may have missed an anchor, and then today is not the moment that counts.
    if (worst(told) === "fail") {
      await askStanding(report, "Key today", () => api.keyStanding(anchor.signer_pubkey_sha256, anchor));
    }
    return;
  }
  const proof = await attempt(
    own,
    "Entry",
    () => fetchEntry(index, anchor, saved),
    () => `Entry ${index} records exactly this manifest, ${anchorCovers(report)}.`,
  );
  if (!proof) return;
  const included = await attempt(own, "Inclusion", () => fromLog(() => verifyInclusion(proof)), describePath);
  const signed = await attempt(
    own,
    "Checkpoint",
    () =>
      fromLog(async () => {
        const policy = await api.policy();
        return { policy, found: await verifyCheckpoint(proof.checkpoint, policy) };
      }),
    ({ found }) => describeSigners(found),
  );
  if (!included || !signed) return;
  report.leaf = proof.leaf;
  if (saved) await attempt(own, "Consistency", () => verifyExtends(saved.checkpoint, proof.checkpoint), describeGrowth);
  await attempt(own, "Freshness", () => requireFresh(signed.found, signed.policy), String);
  await attempt(
    told,
    "Place",
    () => requirePlace(proof.leaf),
    () => "The entry fits between the key changes before and after it.",
  );
  await askStanding(report, "Key", async () => (await api.standings([index]))[0]);
}

/**
 * Runs a check of the log's own answer. The pack had no part in that, so a fault in it leaves the check open.
 * @template T
 * @param {() => Promise<T>} work
 */
async function fromLog(work) {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    throw new Error(`The log’s answer is faulty, which says nothing of the pack. ${messageOf(error)}`, {
      cause: error,
    });
  }
}

/**
 * A receipt outlives a change of witnesses, so the quorum is asked of the newest checkpoint instead.
 * @param {File} file
 * @param {Anchor} anchor
 */
async function verifyReceipt(file, anchor) {
  if (file.size > MAX_PROOF_BYTES) throw new Rejection("The proof is over the limit of 1 MiB.");
  const proof = parseProof(decodeSaved(new Uint8Array(await file.arrayBuffer()), "The proof"));
  await verifySignatures(proof.checkpoint, await fromLog(api.policy));
  await verifyInclusion(proof);
  requireAnchorOf(proof.leaf, anchor);
  return proof;
}

/** @param {Anchor} anchor */
async function lookUp(anchor) {
  const { entries } = await api.anchors({ manifest_sha256: anchor.manifest_sha256 }, 0, 1);
  if (entries.length === 0) throw new Rejection("This log has no anchor for the pack, so nothing dates its signature.");
  return entries[0].index;
}

/**
 * @param {number} index
 * @param {Anchor} anchor
 * @param {Proof | undefined} saved
 */
async function fetchEntry(index, anchor, saved) {
  const proof = await fromLog(() => api.proof(index));
  if (saved && hex(saved.bytes) !== hex(proof.bytes)) {
    throw new Rejection(`The log’s entry ${index} is no longer the one in the pack’s receipt.`);
  }
  await fromLog(async () => requireAnchorOf(proof.leaf, anchor));
  return proof;
}

/**
 * @param {Report} report
 * @param {string} name
 * @param {() => Promise<Standing>} ask
 */
async function askStanding(report, name, ask) {
  const judged = async () => {
    report.standing = await ask();
    return requireGood(report.standing);
  };
  await attempt(report.told, name, judged, (words) => words);
}

/** @param {Report} report */
function anchorCovers({ manifest }) {
  return manifest?.identity ? "certificate and identity" : "signature and key";
}

/** @param {Proof} proof */
function describeReceipt({ index }) {
  return `The pack’s saved proof is this log’s, for entry ${index}.`;
}

/** @param {import("./checkpoint.js").Checkpoint} older */
function describeGrowth({ size }) {
  return `The log still starts with the same ${count(size, "entry", "entries")} as when it gave the receipt.`;
}

/** @param {number} index */
function describeLookUp(index) {
  return `The pack has no receipt. The log lists it as entry ${index}.`;
}
