import * as api from "../api.js";
import { position } from "../ui/address.js";
import { h } from "../ui/dom.js";
import { entryTable } from "../ui/entries.js";
import { empty, heading, pager, section } from "../ui/parts.js";
import { isLabel } from "../verify/manifest.js";
import { authorTable } from "./lists.js";

/** @import { Child } from "../ui/dom.js" */

const PAGE = 50;
/** The log reads a stretch of its entries for each request by pack id, and one search makes at most this many. */
const STRETCHES = 16;
const DIGESTS = [
  ["manifest_sha256", "The anchor of this manifest"],
  ["pack_root_sha256", "Anchors with this pack root"],
  ["signer_pubkey_sha256", "Anchors signed by this key"],
];

/**
 * One text can be several things, such as an index and an author's id, so every reading is tried.
 * @type {import("../app.js").View}
 */
export async function searchView(_, query) {
  const typed = (query.get("q") ?? "").trim();
  const text = typed.toLowerCase().replace(/^(sha256:|#)/, "");
  const start = position(query.get("start") ?? "0");
  const digits = /^\d+$/.test(text);
  const isAuthor = digits ? BigInt(text) < 1n << 64n : /^[a-z0-9][a-z0-9._-]{0,63}$/.test(text);
  const isDigest = /^[0-9a-f]{64}$/.test(text);
  const results = await Promise.all([
    digits && text.length <= 15 && unlessMissing(byIndex(Number(text))),
    isAuthor && unlessMissing(byAuthor(digits ? String(BigInt(text)) : text)),
    isDigest && byKey(text),
    ...(isDigest ? DIGESTS.map(([member, title]) => byDigest(member, title, text, start)) : []),
  ]);
  if (isLabel(typed)) results.push(await byPackId(typed, start, results.some(Boolean)));
  return [
    heading("", "Search", h("bdi", { class: "digest" }, typed)),
    results.some(Boolean)
      ? results
      : empty(
          "Nothing in this log matches. Search takes an entry’s index, an author’s id or whole name, a pack’s ",
          "whole id, or all 64 digits of a manifest digest, a pack root or a key’s fingerprint.",
        ),
  ];
}

/** @param {Promise<Child>} result */
async function unlessMissing(result) {
  try {
    return await result;
  } catch (error) {
    if (error instanceof api.NotFound) return false;
    throw error;
  }
}

/** @param {number} index */
async function byIndex(index) {
  return section("The entry at this index", entryTable(await api.judged([await api.entry(index)])));
}

/** @param {string} idOrName */
async function byAuthor(idOrName) {
  return section("Author", authorTable([await api.author(idOrName)]));
}

/**
 * @param {string} id
 * @param {number} start
 * @param {boolean} matchedElse whether the text is something else too, and so less likely to be meant as a pack’s id
 */
async function byPackId(id, start, matchedElse) {
  let page = await api.anchors({ pack_id: id }, start, PAGE);
  for (let asked = 1; asked < STRETCHES && !matchedElse; asked++) {
    if (page.entries.length > 0 || page.next === undefined) break;
    page = await api.anchors({ pack_id: id }, page.next, PAGE);
  }
  const { entries, next } = page;
  const first = `#/search?q=${encodeURIComponent(id)}`;
  return (
    (entries.length > 0 || next !== undefined) &&
    section(
      "Anchors with this pack id",
      entries.length > 0 ? entryTable(await api.judged(entries)) : empty(`There is none before entry ${next}.`),
      pager(["← First", start > 0 && first], ["Search on →", next !== undefined && `${first}&start=${next}`]),
    )
  );
}

/** @param {string} fingerprint */
async function byKey(fingerprint) {
  const { authors } = await api.authors({ key_sha256: fingerprint });
  return authors.length > 0 && section("The author of this key", authorTable(authors));
}

/**
 * @param {string} member
 * @param {string} title
 * @param {string} digest
 * @param {number} start
 */
async function byDigest(member, title, digest, start) {
  const { entries, next } = await api.anchors({ [member]: digest }, start, PAGE);
  const first = `#/search?q=${digest}`;
  return (
    entries.length > 0 &&
    section(
      title,
      entryTable(await api.judged(entries)),
      pager(["← First", start > 0 && first], ["Later →", next !== undefined && `${first}&start=${next}`]),
    )
  );
}
