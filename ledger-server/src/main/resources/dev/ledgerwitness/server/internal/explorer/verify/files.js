import { checkAssay } from "./assay.js";
import { sha256Hex } from "./crypto.js";
import { Rejection, quote } from "./outcome.js";

/**
 * @import { Listed, Manifest } from "./manifest.js"
 * @typedef {{ folder?: string, files: Map<string, File> }} Chosen what the user gave, by path within the folder
 * @typedef {object} Pack
 * @property {"folder" | "file" | "loose"} kind `loose` is a folder's manifest without the whole folder
 * @property {string} path what `ledger verify` would be given
 * @property {File} manifest
 * @property {File | undefined} proof
 * @property {Map<string, File>} content all but those two
 */

const MANIFEST = "pack_manifest.json";
const SIDECAR = ".manifest.json";
const PROOF = "_unsigned/ledger.tlog-proof";

/** WebCrypto hashes only what is in memory at once. */
const MAX_FILE_BYTES = 1 << 30;

/**
 * Finds the manifest and the proof among the chosen files.
 * @param {Chosen} chosen
 * @returns {Pack}
 */
export function locate({ folder, files }) {
  const paths = [...files.keys()];
  /** @type {(kind: Pack["kind"], path: string, manifestPath: string, proofPath?: string) => Pack} */
  const pack = (kind, path, manifestPath, proofPath = "") => ({
    kind,
    path,
    manifest: /** @type {File} */ (files.get(manifestPath)),
    proof: files.get(proofPath),
    content: new Map([...files].filter(([name]) => name !== manifestPath && name !== proofPath)),
  });
  if (folder !== undefined) {
    if (files.has(MANIFEST)) return pack("folder", folder, MANIFEST, PROOF);
    throw new Error(`The folder ${quote(folder)} has no ${MANIFEST}. Choose the folder that holds it.`);
  }
  const proof = paths.find((path) => path.endsWith(".tlog-proof"));
  if (files.has(MANIFEST)) return pack("loose", "PACK", MANIFEST, proof);
  // The signed file may be named like a manifest too, and then its own has the longer name.
  const [sidecar] = paths.filter((path) => path.endsWith(SIDECAR)).sort((a, b) => b.length - a.length);
  if (sidecar) return pack("file", sidecar.slice(0, -SIDECAR.length), sidecar, proof);
  if (paths.length === 1 && paths[0].endsWith(".json")) return pack("loose", "PACK", paths[0]);
  throw new Error(`There is no manifest here. Choose a pack’s folder, or a file together with its FILE${SIDECAR}.`);
}

/**
 * Checks every listed file, and that there is no other.
 * @param {Pack} pack
 * @param {Manifest} manifest
 * @returns {Promise<string[]>} the unsigned files, which only an Assay pack may have
 */
export async function verifyFiles({ kind, content, proof }, manifest) {
  if (kind === "loose" || (kind === "file" && content.size === 0)) {
    throw new Error("Only the manifest was checked. To check the files, give the whole folder or the signed file too.");
  }
  if (kind === "file") {
    if (manifest.assay || manifest.files.length !== 1) {
      throw new Rejection("The manifest is a folder’s, and this is a single file.");
    }
    if (content.size > 1) throw new Error("Give one signed file at a time, with its manifest.");
    const [[name, file]] = content;
    if (name.endsWith(SIDECAR) && name !== manifest.files[0].path) {
      throw new Rejection(`${quote(name)} is no manifest, but a pack that was signed under another name.`);
    }
    await requireContent(file, { ...manifest.files[0], path: name });
    return [];
  }
  if ([...content.keys()].some((path) => path.startsWith(`${PROOF}/`))) {
    throw new Rejection(`${quote(PROOF)} is a folder, where the proof should be.`);
  }
  for (const listed of manifest.files) await requireContent(content.get(listed.path), listed);
  const accounted = new Set(manifest.files.map((listed) => listed.path));
  if (manifest.assay) {
    accounted.add(await checkAssay(manifest, manifest.assay, content, proof ? [MANIFEST, PROOF] : [MANIFEST]));
  }
  const others = [...content.keys()].filter((path) => !accounted.has(path)).sort();
  if (!manifest.assay && others.length > 0) throw new Rejection(unlisted(others));
  return others.filter((path) => !path.startsWith("_unsigned/"));
}

/** @param {string[]} paths */
export function unlisted(paths) {
  const verb = paths.length === 1 ? "is" : `and ${paths.length - 1} more are`;
  return `${quote(paths[0])} ${verb} in the pack, but not in its signed manifest.`;
}

/**
 * @param {File | undefined} file
 * @param {Listed} listed
 */
async function requireContent(file, listed) {
  const name = quote(listed.path);
  if (!file) throw new Rejection(`${name} is in the signed manifest, but missing from the pack.`);
  if (file.size !== listed.bytes) {
    throw new Rejection(`${name} is not what was signed: it has ${file.size} bytes, not ${listed.bytes}.`);
  }
  if (file.size > MAX_FILE_BYTES) throw new Error(`${name} is over 1 GiB, too large to hash here. Use ledger verify.`);
  if ((await sha256Hex(new Uint8Array(await file.arrayBuffer()))) !== listed.sha256) {
    throw new Rejection(`${name} is not what was signed: its SHA-256 differs from the manifest’s.`);
  }
}
