import { concat, decodeSaved, fromBase64, utf8 } from "./bytes.js";
import { sha256Hex, verifies } from "./crypto.js";
import { hasPrimeOrder } from "./curve.js";
import { canonical, parseJson } from "./json.js";
import { certifiedPart, readIdentity } from "./keyless.js";
import { Members } from "./members.js";
import { Rejection, quote } from "./outcome.js";
import { checkSchema } from "./schema.js";
import { isLogTime } from "./times.js";

/**
 * @import { Bytes } from "./bytes.js"
 * @import { Json } from "./json.js"
 * @import { Anchor, Identity } from "../shapes.js"
 * @typedef {{ path: string, sha256: string, bytes: number, link?: string }} Listed
 * @typedef {{ expected: string[], count: number, headHash?: string, integrity?: string, warnings: string[] }} AssayTerms
 * @typedef {{ key: Bytes, signature: Bytes, identity?: Identity }} Signer
 */

/**
 * @typedef {object} Manifest
 * @property {AssayTerms} [assay]
 * @property {Identity} [identity] of a keyless pack, whose signature is not checked
 * @property {boolean} hardware whether it has hardware evidence, which is not checked
 * @property {Bytes} signature what the anchor's digest covers after the signed bytes
 * @property {Listed[]} files
 * @property {string[]} excluded
 * @property {Anchor} anchor
 */

const FILES_FORMAT = "ledger-witness/files/v1";
const MAX_BYTES = 8 << 20;
const MAX_EXCLUSIONS = 256;
const LABEL = "1 to 256 bytes without control characters";

/** @type {(text: string) => boolean} */
export const isLabel = (text) => /^\P{Cc}+$/u.test(text) && utf8(text).length <= 256;

/** @type {(text: string) => boolean} */
const isUnsigned = (text) => /^(0|[1-9]\d{0,19})$/.test(text) && BigInt(text) < 1n << 64n;

/**
 * Checks the signature and the digests inside a manifest. That proves integrity, never identity.
 * @param {Blob} file
 * @returns {Promise<Manifest>}
 */
export async function verifyManifest(file) {
  const what = "The manifest";
  if (file.size > MAX_BYTES) throw new Error(`${what} is over the limit of 8 MiB.`);
  const json = new Members(parseJson(decodeSaved(new Uint8Array(await file.arrayBuffer()), what), what), what);
  const attestation = json.object("attestation");
  const assay = !attestation.all.has("format");
  if (!assay && attestation.string("format") !== FILES_FORMAT) {
    const format = attestation.string("format");
    const Failure = format.startsWith("ledger-witness/") ? Error : Rejection;
    throw new Failure(`This page does not read the format ${quote(format)}.`);
  }
  const signed = json.canonicalBytes("signature", "pack_root_sha256");
  const keyless = json.string("signature_alg") === "sigstore";
  const { key, signature, identity } = keyless ? readKeyless(json, assay) : await verifyEd25519(json, signed);
  await requireDigest(json, "signer_pubkey_sha256", "key", key);
  await requireDigest(json, "attestation_sha256", "attestation", attestation.canonicalBytes());
  await requireDigest(json, "pack_root_sha256", "attestation", attestation.canonicalBytes());
  if (!assay) await requireDigest(attestation, "files_sha256", "files", utf8(canonical(json.list("files"))));

  const anchor = {
    manifest_sha256: await sha256Hex(concat(signed, signature)),
    pack_id: attestation.valid("pack_id", LABEL, isLabel),
    pack_root_sha256: json.string("pack_root_sha256"),
    signer_id: json.valid("signer_id", LABEL, isLabel),
    signer_pubkey_sha256: json.string("signer_pubkey_sha256"),
    ...(assay ? assayClaims(attestation) : filesClaims(attestation)),
  };
  return {
    assay: assay ? assayTerms(json, anchor) : undefined,
    identity,
    hardware: !assay && json.all.has("hardware"),
    signature,
    files: listedFiles(json, !assay),
    excluded: assay ? [] : exclusions(attestation),
    anchor,
  };
}

/**
 * @param {Members} json
 * @param {Bytes} signed
 * @returns {Promise<Signer>}
 */
async function verifyEd25519(json, signed) {
  if (json.string("signature_alg") !== "ed25519") {
    throw new Rejection("Only ed25519 and sigstore signatures are supported.");
  }
  const key = fromBase64(json.string("signer_pubkey"), "The signer’s key", 32);
  if (!hasPrimeOrder(key)) throw new Rejection("The signer’s key is not a valid Ed25519 key of prime order.");
  const signature = fromBase64(json.string("signature"), "The signature", 64);
  if (!(await verifies("Ed25519", key, signature, signed))) {
    throw new Rejection("The manifest’s signature does not verify: it was changed after it was signed.");
  }
  return { key, signature };
}

/**
 * @param {Members} json
 * @param {boolean} assay
 * @returns {Signer}
 */
function readKeyless(json, assay) {
  const identity = readIdentity(json.string("signer_pubkey"));
  if (assay || json.object("attestation").optionalString("author") !== identity.author) {
    throw new Rejection("A keyless pack must be a files pack that states its identity’s author.");
  }
  const key = fromBase64(json.string("signer_pubkey"), "The identity");
  return { key, signature: certifiedPart(json.string("signature")), identity };
}

/**
 * @param {Members} holder
 * @param {string} member
 * @param {string} subject
 * @param {Bytes} bytes
 */
async function requireDigest(holder, member, subject, bytes) {
  if (holder.string(member) !== (await sha256Hex(bytes))) {
    throw new Rejection(`The manifest’s ${member} is not the digest of its ${subject}.`);
  }
}

/** @param {Members} attestation */
function filesClaims(attestation) {
  attestation.valid("created_at", "a time", isLogTime);
  const [author, version] = ["author", "version"].map((name) =>
    attestation.all.has(name) ? attestation.valid(name, "a 64-bit number in a string", isUnsigned) : undefined,
  );
  if (version !== undefined && author === undefined) throw new Rejection("The manifest has a version but no author.");
  return { author, version };
}

/**
 * @param {Members} json
 * @param {Anchor} anchor
 * @returns {AssayTerms}
 */
function assayTerms(json, anchor) {
  return {
    expected: json.list("expected_files").map(pathInside),
    count: json.natural("receipt_count_expected"),
    headHash: json.object("attestation").optionalString("head_hash"),
    integrity: anchor.receipt_integrity,
    warnings: checkSchema(json),
  };
}

/** @param {Members} attestation */
function assayClaims(attestation) {
  /** @param {string} name */
  const verdict = (name) =>
    attestation.optionalString(name) === undefined
      ? undefined
      : attestation.valid(name, "PASS, FAIL or N/A", (text) => ["PASS", "FAIL", "N/A"].includes(text));
  return {
    receipt_integrity: verdict("receipt_integrity"),
    claim_check: verdict("claim_check"),
    n_receipts: (attestation.all.get("n_receipts") ?? null) === null ? undefined : attestation.natural("n_receipts"),
  };
}

/** @param {Members} attestation */
function exclusions(attestation) {
  const patterns = attestation.all.has("excluded") ? attestation.list("excluded") : [];
  if (patterns.length > MAX_EXCLUSIONS)
    throw new Rejection(`The manifest has over ${MAX_EXCLUSIONS} excluded patterns.`);
  return patterns.map((pattern) => {
    if (typeof pattern === "string" && isLabel(pattern)) return pattern;
    throw new Rejection(`Each excluded pattern must be ${LABEL}.`);
  });
}

/**
 * @param {Listed} listed
 * @param {string} link
 * @returns {Listed}
 */
function asLink(listed, link) {
  const name = quote(listed.path);
  if (listed.bytes !== 0 || /[^0]/.test(listed.sha256)) {
    throw new Rejection(`The link ${name} must have zeros as its sha256 and bytes.`);
  }
  const parts = link.split("/").filter((part) => part !== "" && part !== ".");
  const climbs = parts.lastIndexOf("..") + 1;
  const inside = climbs < listed.path.split("/").length && parts.slice(0, climbs).every((part) => part === "..");
  if (!inside || !/^[^/]/.test(link) || link.includes("\\") || link.includes("\0")) {
    throw new Rejection(`The link ${name} could lead out of the pack.`);
  }
  return { ...listed, link };
}

/** @param {Listed[]} files */
function requireNothingBeneathLinks(files) {
  // With a final slash, whatever lies beneath a path sorts straight after it.
  const sorted = files
    .map(({ path, link }) => ({ key: `${path}/`, path, link }))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  const beneath = sorted.find(({ key }, i) => sorted[i - 1]?.link !== undefined && key.startsWith(sorted[i - 1].key));
  if (beneath) throw new Rejection(`${quote(beneath.path)} is listed beneath a link.`);
}

/**
 * @param {Members} json
 * @param {boolean} mayHaveLinks
 */
function listedFiles(json, mayHaveLinks) {
  const files = json.list("files").map((item) => {
    const file = new Members(item, "A listed file");
    const listed = {
      path: pathInside(file.string("path")),
      sha256: file.digest("sha256"),
      bytes: file.natural("bytes"),
    };
    return mayHaveLinks && file.all.has("link") ? asLink(listed, file.string("link")) : listed;
  });
  if (new Set(files.map((file) => file.path)).size < files.length) {
    throw new Rejection("The manifest lists a file twice.");
  }
  requireNothingBeneathLinks(files);
  return files;
}

/** @param {Json} path */
function pathInside(path) {
  if (typeof path !== "string") throw new Rejection("The manifest has a path that is not a string.");
  if (path.includes("\\") || path.includes("\0") || path.split("/").some((part) => ["", ".", ".."].includes(part))) {
    throw new Rejection(`The path ${quote(path)} could lead out of the pack.`);
  }
  return path;
}
