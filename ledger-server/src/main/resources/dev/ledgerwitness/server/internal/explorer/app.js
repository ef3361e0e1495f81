// Chooses the view from the URL's fragment, which needs no server route and survives any path prefix.
import { NotFound, text, TokenNeeded } from "./api.js";
import { heldToken, holdToken } from "./token.js";
import { h } from "./ui/dom.js";
import { heading, loading } from "./ui/parts.js";
import { messageOf } from "./verify/outcome.js";
import { authorView } from "./views/author.js";
import { checkView } from "./views/check.js";
import { entryView } from "./views/entry.js";
import { authorsView, entriesView } from "./views/lists.js";
import { overview } from "./views/overview.js";
import { tokenForm } from "./views/private.js";
import { searchView } from "./views/search.js";

/**
 * @import { Child } from "./ui/dom.js"
 * @typedef {(subject: string, query: URLSearchParams) => Promise<Child>} View
 */

/** @type {Record<string, View>} */
const VIEWS = {
  "": overview,
  entries: entriesView,
  entry: entryView,
  authors: authorsView,
  author: authorView,
  search: searchView,
  check: checkView,
};

/** The list that a view of one thing belongs to. */
const LISTS = new Map([
  ["entry", "entries"],
  ["author", "authors"],
]);

/** How long the browser has to start saving a file. */
const SAVE_MS = 60_000;

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const box = /** @type {HTMLInputElement} */ (document.getElementById("query"));
const forget = /** @type {HTMLElement} */ (document.getElementById("forget"));
let latest = 0;

async function show() {
  const turn = ++latest;
  const [path, search] = location.hash.replace(/^#\/?/, "").split("?");
  const [name, subject = ""] = path.split("/");
  const query = new URLSearchParams(search);
  box.value = query.get("q") ?? "";
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#/${LISTS.get(name) ?? name}` ? "page" : null;
  }
  main.ariaBusy = "true";
  main.replaceChildren(loading("Reading the log…"));
  let content;
  try {
    if (!Object.hasOwn(VIEWS, name)) throw new NotFound("This address is not one of the explorer’s views.");
    content = await VIEWS[name](subject, query);
  } catch (error) {
    content = failure(error);
  }
  // A slow view must not replace the one that was asked for after it.
  if (turn === latest) present(content, turn > 1);
}

/**
 * @param {Child} content
 * @param {boolean} replacesAView
 */
function present(content, replacesAView) {
  main.replaceChildren(h("article", {}, content));
  main.ariaBusy = "false";
  forget.hidden = !heldToken();
  document.title = `${main.querySelector("h1")?.textContent} · Ledger Witness`;
  if (replacesAView) {
    main.focus({ preventScroll: true });
    scrollTo(0, 0);
  }
  document.getElementById("token")?.focus();
}

/** @param {unknown} error */
function failure(error) {
  if (error instanceof TokenNeeded) return tokenForm(heldToken() && error.message, show);
  const missing = error instanceof NotFound;
  const retry = h("button", {}, "Try again");
  retry.addEventListener("click", show);
  return h(
    "div",
    { class: "notice", role: "alert" },
    heading("", missing ? "Not found" : "This view could not be shown", messageOf(error)),
    missing ? h("a", { class: "button", href: "#/" }, "Go to the overview") : retry,
  );
}

/**
 * Saves what a link to one of the log's routes leads to, since following it would send no token.
 * @param {HTMLAnchorElement} link
 */
async function save(link) {
  const path = link.getAttribute("href") ?? "";
  try {
    const href = URL.createObjectURL(new Blob([await text(path)], { type: "application/octet-stream" }));
    h("a", { href, download: link.download || path.split("/").at(-1) }).click();
    setTimeout(() => URL.revokeObjectURL(href), SAVE_MS);
  } catch (error) {
    present(failure(error), true);
  }
}

addEventListener("click", (event) => {
  const link = event.target instanceof Element && event.target.closest("a[data-route]");
  if (!(link instanceof HTMLAnchorElement) || !heldToken()) return;
  event.preventDefault();
  save(link);
});
forget.addEventListener("click", () => {
  holdToken(undefined);
  show();
});
document.getElementById("search")?.addEventListener("submit", (event) => {
  event.preventDefault();
  const before = location.hash;
  location.hash = `#/search?${new URLSearchParams({ q: box.value.trim() })}`;
  if (location.hash === before) show();
});
document.getElementById("skip")?.addEventListener("click", () => main.focus());
addEventListener("keydown", (event) => {
  if (
    event.key !== "/" ||
    event.target === box ||
    event.target === document.getElementById("token") ||
    event.ctrlKey ||
    event.metaKey
  )
    return;
  event.preventDefault();
  box.focus();
});
addEventListener("hashchange", show);
show();
