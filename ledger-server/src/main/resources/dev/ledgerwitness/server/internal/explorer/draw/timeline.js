// Draws the dates and standings that the server gives. It judges nothing.
import { at, h, percent, svg } from "../ui/dom.js";
import { windowText } from "../ui/format.js";
import { badge, digestLink, entryLink, time } from "../ui/parts.js";
import { MAX_SPELLS, axisOf, compare, instant } from "./axis.js";

/**
 * @import { Epoch, Item, Moment } from "../shapes.js"
 * @import { Child } from "../ui/dom.js"
 * @import { Axis, Control, KeyEvent } from "./axis.js"
 */

const LANE = 64;
const BAR = { y: 36, height: 12 };
const MIDDLE = (LANE - BAR.height) / 2;
const TONES = /** @type {const} */ ({ active: "pass", deprecated: "open", revoked: "fail" });
const LEGEND = [
  ["active", "Active"],
  ["grace", "In grace, or waiting"],
  ["cut", "Cut off, or disowned"],
  ["ended", "Ended"],
  ["anchor", "Anchor that stands"],
  ["void", "Anchor invalidated"],
];

/**
 * One lane for each epoch, on the log's clock, with its window on the version clock beside it.
 * @param {Epoch[]} epochs
 * @param {Control} control
 * @param {Item[]} anchors with their standings
 * @param {(event: KeyEvent) => string} anchorsFrom the address of the anchors that follow an event
 */
export function timeline(epochs, control, anchors, anchorsFrom) {
  /** @param {Epoch} epoch */
  const signedBy = (epoch) => anchors.filter(({ standing }) => standing?.signer?.epoch === epoch.epoch);
  const now = present(epochs, control, anchors);
  const axis = axisOf(
    epochs,
    control,
    anchors.filter(({ standing }) => epochs.some(({ epoch }) => epoch === standing?.signer?.epoch)),
    now,
  );
  const numbered = axis.events.filter(({ moment }) => moment !== now);
  const versionX = versionAxis(epochs);
  const ticks = numbered.map((event, i) =>
    at(axis.x(event.moment), 12, svg("circle", { r: 9 }), svg("text", { y: 4 }, String(i + 1))),
  );
  return h(
    "figure",
    { class: "timeline" },
    h(
      "div",
      { class: "lane ticks", "aria-hidden": "true" },
      h("span", {}, "Key"),
      svg("svg", { height: 24 }, ticks, at(axis.x(now), 16, svg("text", { class: "strong" }, "now"))),
      h("span", {}, "Version window"),
    ),
    controlLanes(control, axis, now),
    epochs.map((epoch) =>
      h(
        "div",
        { class: "lane", "data-epoch": epoch.epoch },
        h(
          "div",
          {},
          h("b", {}, epoch.kid),
          " ",
          badge(TONES[epoch.status], epoch.disowned ? "disowned" : epoch.status),
          h("small", {}, `epoch ${epoch.epoch} · `, digestLink(epoch.key_sha256, epoch.key_sha256.slice(0, 10))),
        ),
        lane(epoch, signedBy(epoch), axis, now),
        versions(epoch, versionX),
      ),
    ),
    h(
      "figcaption",
      {},
      h(
        "p",
        { class: "legend" },
        LEGEND.map(([kind, words]) => h("span", { class: `swatch ${kind}` }, words)),
      ),
      h(
        "ol",
        { class: "events" },
        numbered.map((event) => eventItem(event, now, anchorsFrom)),
      ),
    ),
  );
}

/**
 * The reader's clock, unless that is behind what the log has recorded.
 * @param {Epoch[]} epochs
 * @param {Control} control
 * @param {Item[]} anchors
 * @returns {Moment}
 */
function present(epochs, { masters, recovery }, anchors) {
  const recorded = [
    ...masters,
    ...(recovery ? [recovery] : []),
    ...epochs.flatMap((epoch) => [epoch.added, epoch.revocation ?? [], epoch.deprecations.slice(-1)].flat()),
    ...anchors.map(({ entry }) => entry),
  ];
  const latest = recorded.reduce((a, b) => (compare(a, b) > 0 ? a : b), instant(new Date().toISOString()));
  return { index: Number.MAX_SAFE_INTEGER, logged_at: latest.logged_at };
}

/** @type {(kind: string, from: number, to: number, y?: number) => SVGElement | false} */
const bar = (kind, from, to, y = BAR.y) =>
  to > from && svg("rect", { class: kind, x: percent(from), width: percent(to - from), y, height: BAR.height });

/** @type {(kind: string, share: number, top?: number, bottom?: number) => SVGElement} */
const rule = (kind, share, top = 0, bottom = LANE) =>
  svg("line", { class: kind, x1: percent(share), x2: percent(share), y1: top, y2: bottom });

/**
 * A lane for each master key in turn, and one for the recovery keys. An author whose only master key can never be
 * replaced has none.
 * @param {Control} control
 * @param {Axis} axis
 * @param {Moment} now
 */
function controlLanes({ masters, recovery }, { events, x }, now) {
  /** @type {(name: string, status: Child, detail: string, ...spans: [string, number, number][]) => Child} */
  const row = (name, status, detail, ...spans) =>
    h(
      "div",
      { class: "lane control" },
      h("div", {}, h("b", {}, name), " ", status, h("small", {}, detail)),
      svg(
        "svg",
        { height: LANE },
        spans.map(([kind, from, to]) => bar(kind, from, to, MIDDLE)),
        bar("future", x(now), 1, MIDDLE),
        events.map(({ moment }) => rule(moment === now ? "now" : "grid", x(moment))),
      ),
    );
  const lanes = masters.map((master, i) => {
    const next = masters.at(i + 1);
    const end = next ? x(next) : 1;
    const status = next ? badge("plain", "replaced") : badge("pass", "present");
    return row("Master key", status, master.key_sha256.slice(0, 10), ["active", x(master), end], ["ended", end, 1]);
  });
  if (!recovery) return masters.length > 1 && lanes;
  const start = recovery.takes_effect_at ? instant(recovery.takes_effect_at) : recovery;
  const status = compare(start, now) > 0 ? badge("open", "waiting") : badge("pass", "in effect");
  const quorum = `${recovery.threshold} of ${recovery.recovery_keys.length} to sign`;
  return [lanes, row("Recovery keys", status, quorum, ["grace", x(recovery), x(start)], ["active", x(start), 1])];
}

/**
 * @param {Epoch} epoch
 * @param {Item[]} anchors
 * @param {Axis} axis
 * @param {Moment} now
 */
function lane({ added, deprecations, revocation, expires_at: expiry, disowned }, anchors, { events, x, anchorX }, now) {
  /** @type {(kind: string, from: number, to: number) => (SVGElement | false)[]} */
  const over = (kind, from, to) => [bar("erase", from, to), bar(kind, from, to)];
  /** @param {string} moment */
  const xOfLimit = (moment) => (revocation && moment > revocation.logged_at ? 1 : x(instant(moment)));
  const cutOff = revocation?.after === undefined ? undefined : x(instant(revocation.after));
  return svg(
    "svg",
    { height: LANE },
    bar("active", x(added), 1),
    deprecations.slice(-MAX_SPELLS).map((spell) => {
      const end = spell.reactivated ? x(spell.reactivated) : 1;
      const overtaken = spell.reactivated && spell.grace_ends_at > spell.reactivated.logged_at;
      const graceEnd = overtaken ? end : Math.max(x(spell), xOfLimit(spell.grace_ends_at));
      return [bar("grace", x(spell), graceEnd), over("ended", graceEnd, end)];
    }),
    expiry && over("ended", Math.max(x(added), xOfLimit(expiry)), 1),
    revocation && over("ended", x(revocation), 1),
    revocation && cutOff !== undefined && over("cut", cutOff, x(revocation)),
    revocation && disowned && over("cut", x(added), x(revocation)),
    bar("future", x(now), 1),
    events.map(({ moment }) => rule(moment === now ? "now" : "grid", x(moment))),
    cutOff !== undefined && rule("cut-off", cutOff, 8, 56),
    revocation && rule("stop", x(revocation), 30, 54),
    anchors.map((anchor) => at(anchorX.get(anchor.index) ?? 0, 22, mark(anchor))),
  );
}

/**
 * The table below has the same links, so the keyboard passes these by.
 * @param {Item} anchor
 */
function mark({ index, entry, standing }) {
  const stands = standing?.standing === "good";
  const name = entry.type === "anchor" ? entry.body.pack_id : "";
  return svg(
    "a",
    { href: `#/entry/${index}`, class: stands ? "anchor" : "void", tabindex: -1, "data-index": index },
    svg("title", {}, `Entry ${index}, ${name}: ${stands ? "stands" : standing?.detail}`),
    svg("circle", { class: "target", r: 9 }),
    svg("line", { class: "stem", y1: 6, y2: 14 }),
    stands ? svg("circle", { r: 5 }) : svg("path", { d: "M-4.5-4.5l9 9m0-9l-9 9" }),
  );
}

/**
 * Spaces the windows' bounds evenly, since versions run to 2^64.
 * @param {Epoch[]} epochs
 * @returns {(version?: string) => number}
 */
function versionAxis(epochs) {
  const bounds = new Set(epochs.flatMap(({ window }) => [window.from, window.until ?? window.from]));
  const ordered = [...bounds].sort((a, b) => (BigInt(a) < BigInt(b) ? -1 : 1));
  return (version) => (version === undefined ? 1 : ordered.indexOf(version) / ordered.length);
}

/**
 * @param {Epoch} epoch
 * @param {(version?: string) => number} x
 */
function versions({ window }, x) {
  const width = Math.max(0, x(window.until) - x(window.from));
  return h(
    "div",
    { class: "window" },
    h("small", {}, windowText(window)),
    svg(
      "svg",
      { height: 6, "aria-hidden": "true" },
      svg("rect", { class: "ended", width: "100%", height: 6, rx: 3 }),
      svg("rect", { class: "versions", x: percent(x(window.from)), width: percent(width), height: 6, rx: 3 }),
    ),
  );
}

/**
 * @param {KeyEvent} event
 * @param {Moment} now
 * @param {(event: KeyEvent) => string} anchorsFrom
 */
function eventItem(event, now, anchorsFrom) {
  const { moment, changes } = event;
  const words = [...changes].map(([change, kids]) => change.replace("%", () => kids.join(", ")));
  const href = anchorsFrom(event);
  return h(
    "li",
    { class: compare(moment, now) > 0 ? "later" : undefined },
    h("span", {}, words.join("; ")),
    h(
      "small",
      {},
      time(moment.logged_at),
      moment.index >= 0 && [" · ", entryLink(moment.index)],
      href && [" · ", h("a", { href }, "anchors from here")],
    ),
  );
}
