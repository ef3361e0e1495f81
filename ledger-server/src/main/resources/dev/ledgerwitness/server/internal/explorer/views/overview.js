import * as api from "../api.js";
import { growthChart } from "../draw/growth.js";
import { h } from "../ui/dom.js";
import { entryTable } from "../ui/entries.js";
import { age, count, number } from "../ui/format.js";
import { badge, checklist, commands, empty, facts, heading, initCommand, note, pager, section } from "../ui/parts.js";
import { hex } from "../verify/bytes.js";
import { algorithmOf, cosignatures, describeSigners, requireFresh, verifyCheckpoint } from "../verify/checkpoint.js";
import { attempt } from "../verify/outcome.js";

/**
 * @import { Child } from "../ui/dom.js"
 * @import { Cosignature } from "../verify/checkpoint.js"
 * @import { Check } from "../verify/outcome.js"
 */

const RECENT = 8;
const SAMPLES = 32;

export async function overview() {
  const [policy, checkpoint] = await Promise.all([api.policy(), api.checkpoint()]);
  const { size } = checkpoint;
  /** @type {Check[]} */
  const checks = [];
  const [verified, samples, recent] = await Promise.all([
    attempt(checks, "Checkpoint", () => verifyCheckpoint(checkpoint, policy), describeSigners),
    sample(size),
    size === 0
      ? []
      : api.entries(Math.max(0, size - RECENT), Math.min(size, RECENT)).then(({ entries }) => api.judged(entries)),
  ]);
  if (verified) await attempt(checks, "Freshness", () => requireFresh(verified, policy), String);
  const lines = cosignatures(checkpoint, policy);
  const dated = lines.find(({ own }) => own);
  const outside = new Set(lines.filter(({ own }) => !own).map(({ key }) => key.name));
  return [
    heading(
      "Transparency log",
      policy.origin,
      "An append-only record of signing keys, and of the packs that they sign.",
    ),
    h(
      "dl",
      { class: "figures" },
      figure("Entries", number(size)),
      figure("Checkpoint signed", dated ? signedAge(dated) : "undated"),
      figure("Outside witnesses", outside.size === 0 ? "none" : number(outside.size)),
    ),
    h(
      "div",
      { class: "columns" },
      section(
        "Growth",
        size < 2 ? empty("The chart appears with the second entry.") : growthChart(samples),
        size > SAMPLES && note(`Drawn from ${SAMPLES} evenly spaced entries.`),
      ),
      section(
        "Newest checkpoint",
        checklist(checks),
        facts(
          ["Root hash", h("span", { class: "digest" }, hex(checkpoint.root))],
          ["Cosigners", lines.map((line) => cosigner(line, verified !== undefined))],
        ),
      ),
    ),
    section(
      "Recent entries",
      size === 0
        ? empty("Nothing is logged yet. The lines below make the first entries.")
        : entryTable(recent.reverse()),
      pager([`All ${count(size, "entry", "entries")}`, size > RECENT && "#/entries"]),
    ),
    usage(),
  ];
}

/** @type {(name: string, value: Child) => Child} */
const figure = (name, value) => h("div", {}, h("dt", {}, name), h("dd", {}, value));

/**
 * Keeps counting while the view is open, so that an old page never looks fresh.
 * @param {Cosignature} cosignature
 */
function signedAge({ seconds }) {
  const words = () => age(Number(seconds) * 1000);
  const element = h("span", {}, words());
  const timer = setInterval(() => (element.isConnected ? (element.textContent = words()) : clearInterval(timer)), 1000);
  return element;
}

/**
 * @param {Cosignature} cosignature
 * @param {boolean} verified
 */
function cosigner(cosignature, verified) {
  const { key, own } = cosignature;
  return h(
    "p",
    { class: "cosigner" },
    key.name,
    " ",
    verified ? badge("pass", "Checked") : badge("open", "Not checked"),
    h(
      "small",
      {},
      own ? "The log’s own, which only dates it · " : "Outside witness · ",
      `${algorithmOf(key)} · `,
      signedAge(cosignature),
    ),
  );
}

/**
 * A fixed number of entries, whatever the log's size.
 * @param {number} size
 */
async function sample(size) {
  const spread = () => Array.from({ length: SAMPLES }, (_, i) => Math.round((i * (size - 1)) / (SAMPLES - 1)));
  if (size === 0) return [];
  const items = size <= SAMPLES ? (await api.entries(0, size)).entries : await Promise.all(spread().map(api.entry));
  return items.map(({ index, entry }) => ({ size: index + 1, time: entry.logged_at }));
}

function usage() {
  return section(
    "Use this log",
    h(
      "div",
      { class: "columns" },
      h(
        "div",
        {},
        h("h3", {}, "To verify a pack"),
        commands(initCommand(), "ledger verify PACK --author NAME"),
        note("Or ", h("a", { href: "#/check" }, "check one here"), ", with nothing to install."),
      ),
      h(
        "div",
        {},
        h("h3", {}, "To publish one"),
        commands(
          initCommand(true),
          "ledger key generate --id release",
          "ledger registry pin --author ID --name NAME --key release",
          "ledger sign PACK --key release --anchor",
        ),
        note("The log’s operator gives you the token, unless registration is open."),
      ),
    ),
  );
}
