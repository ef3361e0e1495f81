import * as api from "../api.js";
import { timeline } from "../draw/timeline.js";
import { position } from "../ui/address.js";
import { h } from "../ui/dom.js";
import { entryTable } from "../ui/entries.js";
import { authorName, count, number } from "../ui/format.js";
import { badge, empty, entryLink, facts, heading, note, pager, section, time } from "../ui/parts.js";

/**
 * @import { KeyEvent } from "../draw/axis.js"
 * @import { Author, Item } from "../shapes.js"
 */

const EPOCHS = 6;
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
    section(
      "Key timeline",
      timeline(epochs, anchors, anchorsFrom),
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
    section("Identity", identity(author)),
  ];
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
  const invalid = anchors.filter(({ standing }) => standing?.standing === "rejected").length;
  return [
    closed && [badge("fail", "Closed for good"), " "],
    `${count(epochs.length, "key")}, ${revoked === 0 ? "none" : number(revoked)} revoked. `,
    anchors.length > 0 &&
      `${count(anchors.length, "anchor")}${whole ? "" : " on this page"}, ${invalid === 0 ? "none" : invalid} invalidated.`,
  ];
}

/** @param {Author} author */
function identity({ author, master_key_sha256: master, epochs, closed }) {
  return facts(
    ["Author id", author],
    [
      "Master key",
      h("span", { class: "digest" }, master),
      "Its fingerprint. This key signs every change above; give it to ledger verify as --master.",
    ],
    ["Registered", [time(epochs[0].added.logged_at), " · ", entryLink(epochs[0].added.index)]],
    ["Closed", closed && [time(closed.logged_at), " · ", entryLink(closed.index)]],
  );
}
