import { number } from "../ui/format.js";
import { checkAssay } from "./assay.js";
import { sha256Hex } from "./crypto.js";
import { names, notListed, requireNone, unlistedDifferences } from "./differences.js";
import { covering, isSame, spellings, withFolders } from "./names.js";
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
  if (paths.length === 1 && /\.(zip|tar|tar\.gz|tgz)$/i.test(paths[0])) {
    throw new Error("This page does not open archives. Unpack it and choose the folder, or use ledger verify.");
  }
  throw new Error(`There is no manifest here. Choose a pack’s folder, or a file together with its FILE${SIDECAR}.`);
}

/**
 * Checks every listed file, and that there is no other.
 * @param {Pack} pack
 * @param {Manifest} manifest
 * @param {string[]} warnings gains what the user should know although the files pass
 * @returns {Promise<string>} what holds, in words
 */
export async function verifyFiles(pack, manifest, warnings) {
  if (pack.kind === "loose" || (pack.kind === "file" && pack.content.size === 0)) {
    throw new Error("Only the manifest was checked. To check the files, give the whole folder or the signed file too.");
  }
  return (pack.kind === "file" ? verifyFile : verifyFolder)(pack, manifest, warnings);
}

/** @type {typeof verifyFiles} */
async function verifyFile({ content }, { assay, files }, warnings) {
  if (assay || files.length !== 1 || files[0].link !== undefined) {
    throw new Rejection("The manifest is a folder’s, and this is a single file.");
  }
  if (content.size > 1) throw new Error("Give one signed file at a time, with its manifest.");
  const [[name, file]] = content;
  const signed = files[0].path;
  if (name.endsWith(SIDECAR) && name !== signed) {
    throw new Rejection(`${quote(name)} is no manifest, but a pack that was signed under another name.`);
  }
  requireNone(await compare(name, file, files[0]));
  requireHashed([[name, file]]);
  if (!isSame(signed, name)) {
    warnings.push(
      `${quote(name)} was signed under the name ${quote(signed)}. Make sure that this is the file you want.`,
    );
  }
  return `The file signed as ${quote(signed)} matches its digest.`;
}

/** @type {typeof verifyFiles} */
async function verifyFolder({ content, proof }, manifest, warnings) {
  if ([...content.keys()].some((path) => path.startsWith(`${PROOF}/`))) {
    throw new Rejection(`${quote(PROOF)} is a folder, where the proof should be.`);
  }
  const links = new Set(manifest.files.filter(({ link }) => link !== undefined).map(({ path }) => path));
  const { checked, differences, respelt } = await compareListed(content, manifest.files);
  // Some browsers show what a link leads to as if it were there.
  const others = [...content.keys()]
    .filter((path) => !checked.has(path) && !withFolders(path).some((outer) => links.has(outer)))
    .sort();
  if (manifest.assay) {
    requireNone(differences);
    const signature = await checkAssay(manifest, manifest.assay, content, proof ? [MANIFEST, PROOF] : [MANIFEST]);
    const unsigned = others.filter((path) => path !== signature && !path.startsWith("_unsigned/"));
    if (unsigned.length > 0) warnings.push(`${notListed(unsigned)}.`);
  } else {
    const covers = others.map((path) => covering(manifest.excluded, path));
    requireNone([...differences, ...unlistedDifferences(others.filter((_, i) => covers[i] === undefined))]);
    const excluded = [...new Set(covers.flatMap((cover) => cover ?? []))];
    const them = excluded.length === 1 ? "it" : "them";
    if (excluded.length > 0) warnings.push(`Not checked, because the signer excluded ${them}: ${names(excluded)}.`);
  }
  if (respelt.length > 0) {
    warnings.push(`Named in another Unicode form than was signed, as after macOS: ${names(respelt)}.`);
  }
  requireHashed([...checked]);
  if (links.size > 0) {
    throw new Error(
      `The files match, but a browser cannot see the signed links: ${names([...links])}. Use ledger verify.`,
    );
  }
  return checked.size === 1
    ? "The one signed file matches its digest."
    : `All ${number(checked.size)} signed files match their digests.`;
}

/**
 * @param {Map<string, File>} content
 * @param {Listed[]} files
 */
async function compareListed(content, files) {
  const find = spellings(
    files.map(({ path }) => path),
    new Set(content.keys()),
  );
  /** @type {Map<string, File>} */
  const checked = new Map();
  const differences = [];
  const respelt = [];
  for (const listed of files.filter(({ link }) => link === undefined)) {
    const { found, collides } = find(listed.path);
    const file = content.get(found ?? listed.path);
    if (found === undefined || !file) {
      const state = collides
        ? "cannot be told from another name that differs only in its Unicode form"
        : "is in the signed manifest, but missing from the pack";
      differences.push(`${quote(listed.path)} ${state}`);
      continue;
    }
    checked.set(found, file);
    if (found !== listed.path) respelt.push(found);
    differences.push(...(await compare(found, file, listed)));
  }
  return { checked, differences, respelt };
}

/**
 * Finds no difference in a file that is too large to hash, so `requireHashed` must follow.
 * @param {string} path
 * @param {File} file
 * @param {Listed} listed
 */
async function compare(path, file, listed) {
  const differs = `${quote(path)} is not what was signed`;
  if (file.size !== listed.bytes) return [`${differs}: it has ${file.size} bytes, not ${listed.bytes}`];
  if (file.size > MAX_FILE_BYTES) return [];
  const digest = await sha256Hex(new Uint8Array(await file.arrayBuffer()));
  return digest === listed.sha256 ? [] : [`${differs}: its SHA-256 differs from the manifest’s`];
}

/** @param {[string, File][]} files */
function requireHashed(files) {
  const large = files.find(([, file]) => file.size > MAX_FILE_BYTES);
  if (large) throw new Error(`${quote(large[0])} is over 1 GiB, too large to hash here. Use ledger verify.`);
}
