// The server's read routes. Every URL is relative, so the page works under any path prefix.
import { heldToken } from "./token.js";
import { fromBase64 } from "./verify/bytes.js";
import { parseCheckpoint } from "./verify/checkpoint.js";
import { Rejection } from "./verify/outcome.js";
import { parsePolicy } from "./verify/policy.js";
import { linesOf, parseProof } from "./verify/proof.js";

/**
 * @import { Anchor, Author, Item, Page, Standing } from "./shapes.js"
 * @typedef {Record<string, string | number | undefined>} Query
 */

const TIMEOUT_MS = 20_000;

/** How many authors one table may look up. */
const MAX_NAMES = 8;

/** The server answered that it has no such thing. */
export class NotFound extends Error {}

/** The log is private, and the page has no token that may read it. */
export class TokenNeeded extends Error {}

/**
 * @param {string} path
 * @param {Query} query
 */
export async function text(path, query = {}) {
  const pairs = Object.entries(query).filter(([, value]) => value !== undefined);
  // Commas stay as they are, so that a full list of indexes fits the request line.
  const search = pairs.map(([name, value]) => `${name}=${encodeURIComponent(String(value)).replaceAll("%2C", ",")}`);
  const token = heldToken();
  let response, body;
  try {
    response = await fetch(search.length ? `${path}?${search.join("&")}` : path, {
      signal: AbortSignal.timeout(TIMEOUT_MS),
      ...(token && { headers: { Authorization: `Bearer ${token}` }, redirect: "error" }),
    });
    body = await response.text();
  } catch (cause) {
    throw new Error("The log did not answer. Check your connection, and try again.", { cause });
  }
  if (response.ok) return body;
  const explained = response.headers.get("content-type") === "application/problem+json";
  const message = `The server says: ${explained ? JSON.parse(body).detail : `HTTP ${response.status}`}.`;
  if (explained && response.status === 401) throw new TokenNeeded(message);
  throw explained && response.status === 404 ? new NotFound(message) : new Error(message);
}

/**
 * @param {string} path
 * @param {Query} [query]
 */
async function json(path, query) {
  return JSON.parse(await text(path, query));
}

export async function policy() {
  return parsePolicy(await text("v1/policy"));
}

export async function checkpoint() {
  return parseCheckpoint(linesOf(await text("checkpoint")));
}

/** @param {number} index */
export function proofUrl(index) {
  return `v1/entries/${index}/proof`;
}

/** @param {number} index */
export async function proof(index) {
  const found = parseProof(await text(proofUrl(index)));
  if (found.index !== index) throw new Rejection(`Asked for entry ${index}, the log proved entry ${found.index}.`);
  return found;
}

/**
 * @param {number} from
 * @param {number} to
 */
export async function consistency(from, to) {
  /** @type {{ hashes: string[] }} */
  const { hashes } = await json("v1/proofs/consistency", { from, to });
  return hashes.map((hash) => fromBase64(hash, "A hash in the consistency proof", 32));
}

/** @type {(start: number, limit: number) => Promise<Page>} */
export const keyEntries = (start, limit) => json("v1/key-entries", { start, limit });

/** @type {(index: number) => Promise<Item>} */
export const entry = (index) => json(`v1/entries/${index}`);

/** @type {(start: number, limit: number) => Promise<Page>} */
export const entries = (start, limit) => json("v1/entries", { start, limit });

/** @type {(filter: Query, start: number, limit: number) => Promise<Page>} */
export const anchors = (filter, start, limit) => json("v1/anchors", { ...filter, start, limit });

/** @type {(idOrName: string) => Promise<Author>} */
export const author = (idOrName) => json(`v1/authors/${encodeURIComponent(idOrName)}`);

/** @type {(query: Query) => Promise<{ authors: Author[], next?: string }>} */
export const authors = (query) => json("v1/authors", query);

/** @type {(indexes: number[]) => Promise<Standing[]>} */
export const standings = async (indexes) =>
  indexes.length === 0 ? [] : (await json("v1/standings", { indexes: indexes.join(",") })).standings;

/** @type {(key: string, stated?: Anchor) => Promise<Standing>} */
export const keyStanding = (key, stated) =>
  json(`v1/keys/${key}/standing`, {
    author: stated?.author,
    version: stated?.version,
    manifest_sha256: stated?.manifest_sha256,
  });

/**
 * Entries with the standing of each anchor among them, and the author's name for each key entry.
 * @param {Item[]} items
 * @returns {Promise<Item[]>}
 */
export async function judged(items) {
  const found = await standings(items.filter((item) => item.entry.type === "anchor").map((item) => item.index));
  const byIndex = new Map(found.map((standing) => [standing.index, standing]));
  const statements = items.map(({ entry: leaf }) => (leaf.type === "anchor" ? undefined : leaf.body.statement));
  const known = [...found.map(({ signer }) => signer), ...statements.filter((statement) => statement?.name)];
  const names = new Map(known.map((who) => [who?.author, who?.name]));
  const unknown = new Set(statements.flatMap((statement) => statement?.author ?? []).filter((id) => !names.has(id)));
  await Promise.all([...unknown].slice(0, MAX_NAMES).map(async (id) => names.set(id, await nameOf(id))));
  return items.map((item, i) => ({
    ...item,
    standing: byIndex.get(item.index),
    name: names.get(statements[i]?.author),
  }));
}

/**
 * A name only eases reading, so where it cannot be had the id stands in.
 * @param {string} id
 */
export async function nameOf(id) {
  return (await author(id).catch(() => undefined))?.name;
}

/**
 * The first entry logged at or after a time. Log time never decreases, so this takes about 20 requests a million.
 * @param {string} time
 * @param {number} end an index whose entry is not before that time
 */
export async function firstSince(time, end) {
  let [low, high] = [0, end];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if ((await entry(middle)).entry.logged_at < time) low = middle + 1;
    else high = middle;
  }
  return low;
}
