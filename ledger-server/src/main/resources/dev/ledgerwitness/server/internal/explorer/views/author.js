import * as api from "../api.js";
import { timeline } from "../draw/timeline.js";
import { position } from "../ui/address.js";
import { h } from "../ui/dom.js";
import { entryTable } from "../ui/entries.js";
import { authorName, count, number } from "../ui/format.js";
import { identityRows } from "../ui/identity.js";
import { badge, empty, entryLink, facts, heading, note, pager, section, time } from "../ui/parts.js";

/**
 * @import { Control, KeyEvent } from "../draw/axis.js"
 * @import { Author, Item } from "../shapes.js"
 */

const EPOCHS = 6;
const MASTER_KEYS = 4;
const ANCHORS = 50;

/**
 * Shows a bounded run of epochs and of anchors. In the address, `epochs` is the first epoch and `start` the lowest
 * index; `cut` instead starts at the cut-off of the revocation with that index.
 * @type {import("../app.js").View}
 */
export async function authorView(idOrName, query) {
  const author = await api.author(idOrName);
  const total = author.epochs.length;
  const first = Math.min(total - 1, position(query.get("epochs") ?? String(Math.max(0, total - EPOCHS))));
  const epochs = author.epochs.slice(first, first + EPOCHS);
  const start = await startOf(author, query, first);
  const page = await api.anchors({ author: author.author }, start, ANCHORS);
  const anchors = await api.judged(page.entries);
  const whole = start === 0 && page.next === undefined;

  /** @param {string} rest */
  const address = (rest, firstEpoch = first) => `#/author/${author.author}?epochs=${firstEpoch}${rest}`;
  /** @param {KeyEvent} event */
  const anchorsFrom = ({ moment, cutOff }) => {
    if (whole) return "";
    return cutOff ? address(`&cut=${cutOff.revokedAt}`) : moment.index >= 0 ? address(`&start=${moment.index}`) : "";
  };
  return [
    heading(`Author ${author.author}`, authorName(author), digest(author, anchors, whole)),
    waitingAlarm(author),
    section(
      "Key timeline",
      timeline(epochs, controlOf(author), anchors, anchorsFrom),
      note(
        "Events are in order and evenly spaced, not to scale. All of this is the server’s word. ",
        total > EPOCHS &&
          `Showing epochs ${number(first)} to ${number(first + epochs.length - 1)} of ${number(total)}. `,
        !whole && "Only the anchors listed below are marked.",
      ),
      pager(
        ["← Earlier keys", first > 0 && address("", Math.max(0, first - EPOCHS))],
        ["Later keys →", first + EPOCHS < total && address("", first + EPOCHS)],
      ),
    ),
    section(
      start === 0 ? "Anchors" : `Anchors from entry ${number(start)}`,
      anchors.length === 0
        ? empty(whole ? "This author has anchored nothing yet." : "There are none.")
        : entryTable(anchors),
      pager(
        ["← First", start > 0 && address("&start=0")],
        ["Later →", page.next !== undefined && address(`&start=${page.next}`)],
      ),
    ),
    epochs.map(
      (epoch) =>
        epoch.identity &&
        section(`Delegation ${epoch.kid}, in epoch ${epoch.epoch}`, facts(...identityRows(epoch.identity))),
    ),
    section("Identity", identity(author)),
  ];
}

/**
 * An author can replace its master key without end, so only the latest are shown.
 * @param {Author} author
 * @returns {Control}
 */
function controlOf({ master_keys: masters, recovery }) {
  return { masters: masters.slice(-MASTER_KEYS), recovery };
}

/** @param {Author} author */
function waitingAlarm({ recovery }) {
  const end = recovery?.takes_effect_at;
  if (end === undefined || end <= new Date().toISOString()) return false;
  return h(
    "p",
    { class: "alarm", role: "alert" },
    "Recovery keys take effect on ",
    time(end),
    ". Unless the owner named them, the master key is stolen, and the owner must close this author before then.",
  );
}

/**
 * @param {Author} author
 * @param {URLSearchParams} query
 * @param {number} firstEpoch
 */
async function startOf({ epochs }, query, firstEpoch) {
  const cut = epochs.find(({ revocation }) => String(revocation?.index) === query.get("cut"))?.revocation;
  if (cut?.after) return api.firstSince(cut.after, cut.index);
  return position(query.get("start") ?? String(firstEpoch === 0 ? 0 : epochs[firstEpoch].added.index));
}

/**
 * @param {Author} author
 * @param {Item[]} anchors
 * @param {boolean} whole whether these are all its anchors
 */
function digest({ epochs, closed }, anchors, whole) {
  const revoked = epochs.filter(({ status }) => status === "revoked").length;
  const delegated = epochs.filter((epoch) => epoch.identity).length;
  const invalid = anchors.filter(({ standing }) => standing?.standing === "rejected").length;
  return [
    closed && [badge("fail", "Closed for good"), " "],
    count(epochs.length - delegated, "key"),
    delegated > 0 && ` and ${count(delegated, "delegation")}`,
    `, ${revoked === 0 ? "none" : number(revoked)} revoked. `,
    anchors.length > 0 &&
      `${count(anchors.length, "anchor")}${whole ? "" : " on this page"}, ${invalid === 0 ? "none" : invalid} invalidated.`,
  ];
}

/** @param {Author} author */
function identity({ author, master_key_sha256: master, master_keys: masters, recovery, epochs, closed }) {
  /** @param {string} key */
  const fingerprint = (key) => h("span", { class: "digest" }, key);
  const former = masters.slice(-MASTER_KEYS).flatMap(({ key_sha256: key, generation }) => {
    const next = masters.at(generation + 1);
    return next ? [h("div", {}, fingerprint(key), `Replaced as ${next.reason} in `, entryLink(next.index))] : [];
  });
  return facts(
    ["Author id", author],
    [
      "Master key",
      fingerprint(master),
      "Its fingerprint. This key signs the author’s changes; give it to ledger verify as --master.",
    ],
    [
      "Former master keys",
      former.length > 0 && former,
      masters.length > MASTER_KEYS
        ? `The latest ${former.length} of ${number(masters.length - 1)}.`
        : "These can change nothing any more.",
    ],
    [
      "Recovery keys",
      recovery?.recovery_keys.map(fingerprint),
      `Any ${recovery?.threshold} of them can replace the master key.`,
    ],
    ["Registered", [time(epochs[0].added.logged_at), " · ", entryLink(epochs[0].added.index)]],
    ["Closed", closed && [time(closed.logged_at), " · ", entryLink(closed.index)]],
  );
}
