// Small pieces that every view shares.
import { heldToken } from "../token.js";
import { h, printable } from "./dom.js";
import { authorName, number, shellWord, timeText } from "./format.js";

/**
 * @import { Child } from "./dom.js"
 * @import { Check } from "../verify/outcome.js"
 */

const STATUS_WORDS = { pass: "Passed", fail: "Failed", open: "Not decided" };

/** @type {(kind: string, title: string, lede?: Child) => Child} */
export const heading = (kind, title, lede) =>
  h("hgroup", {}, kind && h("p", { class: "kind" }, kind), h("h1", {}, title), lede && h("p", { class: "lede" }, lede));

/** @type {(title: string, ...content: Child[]) => Child} */
export const section = (title, ...content) => h("section", {}, h("h2", {}, title), content);

/** @type {(...content: Child[]) => Child} */
export const note = (...content) => h("p", { class: "note" }, content);

/** @type {(...content: Child[]) => Child} */
export const empty = (...content) => h("p", { class: "empty" }, content);

/** @type {(words: string) => HTMLElement} */
export const loading = (words) => h("p", { class: "loading", role: "status" }, words);

/** @type {(tone: "pass" | "fail" | "open" | "plain", words: string) => Child} */
export const badge = (tone, words) => h("span", { class: `badge ${tone}` }, words);

/** @type {(moment: string) => Child} */
export const time = (moment) => h("time", { datetime: moment, title: moment }, timeText(moment));

/** @type {(index: number, prefix?: string) => Child} */
export const entryLink = (index, prefix = "entry ") => h("a", { href: `#/entry/${index}` }, prefix + number(index));

/** @type {(author: { author: string, name?: string }) => Child} */
export const authorLink = (author) =>
  h("a", { href: `#/author/${encodeURIComponent(author.author)}` }, authorName(author));

/** @type {(digest: string, shown?: string) => Child} */
export const digestLink = (digest, shown = digest) =>
  h("a", { class: "digest", href: `#/search?q=${encodeURIComponent(digest)}` }, shown);

/** @type {(...links: [words: string, href: string | false][]) => Child} */
export const pager = (...links) =>
  links.some(([, href]) => href) &&
  h(
    "p",
    { class: "pager" },
    links.map(([words, href]) => href && h("a", { class: "button", href }, words)),
  );

/**
 * Rows without a value are left out.
 * @param {[name: string, value: Child, meaning?: string][]} rows
 */
export function facts(...rows) {
  const shown = rows.filter(([, value]) => value);
  return h(
    "dl",
    { class: "facts" },
    shown.map(([name, value, meaning]) => [h("dt", {}, name), h("dd", {}, value, meaning && h("small", {}, meaning))]),
  );
}

/**
 * @param {string} kind picks the layout on a narrow screen
 * @param {string[]} titles
 * @param {Child[][]} rows
 */
export function table(kind, titles, rows) {
  const head = titles.map((title) => h("th", { scope: "col" }, title));
  const body = rows.map((cells) => cells.map((cell) => h("td", {}, cell))).map((cells) => h("tr", {}, cells));
  return h("table", { class: kind }, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body));
}

/** @param {Check["status"]} status */
export function statusMark(status) {
  return h("span", { class: `mark ${status}`, role: "img", "aria-label": STATUS_WORDS[status] });
}

/** @param {Check[]} checks */
export function checklist(checks) {
  const items = checks.map(({ name, status, detail }) =>
    h("li", { "data-check": name, "data-status": status }, statusMark(status), h("b", {}, name), h("span", {}, detail)),
  );
  return h("ul", { class: "checks" }, items);
}

/**
 * Lines for a terminal, with a button that copies them as they are shown.
 * @param {string[]} lines
 */
export function commands(...lines) {
  const shown = h(
    "pre",
    {},
    lines.map((line) =>
      h(
        "code",
        {},
        line.split(/( )/).map((word) => (word === " " ? word : h("span", {}, word))),
      ),
    ),
  );
  const copy = h("button", { "aria-live": "polite" }, "Copy");
  copy.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(lines.map(printable).join("\n"));
      copy.textContent = "Copied";
    } catch {
      getSelection()?.selectAllChildren(shown);
      copy.textContent = "Selected";
    }
  });
  copy.addEventListener("blur", () => (copy.textContent = "Copy"));
  return h("div", { class: "commands" }, shown, copy);
}

/** Has the address that reached this page, which is right behind any proxy. */
export function initCommand(needsToken = heldToken() !== undefined) {
  const log = shellWord(new URL(".", location.href).href.replace(/\/$/, ""));
  return `ledger init --log ${log}${needsToken ? " --token-file TOKEN" : ""}`;
}
